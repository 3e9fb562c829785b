// A device tree gives a profile of its panel's size, or an error.
#include "tests/fuzz/target.h"
#include "tool/import/tree_panel.h"

void lvds::fuzz::read(std::string_view bytes) {
  const tool::TreeNode root = tool::read_tree_blob(bytes, "input");
  const std::vector<tool::PanelNode> nodes = tool::find_panels(root);
  const tool::ImportedPanel panel =
      tool::read_panel(tool::choose_panel(nodes, "", "input"), "input");
  require(parse_profile(tool::profile_text(panel), "").height == panel.v.active,
          "the height is kept");
}
