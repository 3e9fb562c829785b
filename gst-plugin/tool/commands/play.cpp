// lvds-panel play: plays a list of videos, once or for ever, with the panel lit throughout.
#include <cstdint>
#include <filesystem>

#include "ext/device.h"
#include "tool/commands/commands.h"
#include "tool/sink_host.h"

namespace lvds::tool {
namespace {

void stop_and_unref(GstElement* pipeline) {
  gst_element_set_state(pipeline, GST_STATE_NULL);
  gst_object_unref(pipeline);
}

std::string uri_of(const std::string& video) {
  if (gst_uri_is_valid(video.c_str()) != FALSE) return video;
  return take_string(gst_filename_to_uri(video.c_str(), nullptr));
}

void play_one(GstElement* player, const std::string& video) {
  g_object_set(player, "uri", uri_of(video).c_str(), nullptr);
  gst_element_set_state(player, GST_STATE_PLAYING);
  try {
    while (!was_interrupted() && !take_messages(player, 100 * GST_MSECOND)) continue;
  } catch (const Error& error) {
    throw Error(error.kind(), cat(video, ": ", error.what()));
  }
}

Exit play_list(const Arguments& arguments) {
  Properties properties = properties_in(arguments);
  properties["linger"] = "10";
  std::vector<std::string> videos;
  for (const std::string& word : arguments.operands()) {
    const size_t equals = word.find('=');
    std::error_code ignored;
    if (std::filesystem::exists(word, ignored) || word.find("://") < equals) {
      videos.push_back(word);
    } else if (equals != word.npos) {
      properties[word.substr(0, equals)] = word.substr(equals + 1);
    } else {
      throw Error(Error::Kind::NotFound,
                  cat("There is no video ", word, ". Give a file or a URI."));
    }
  }
  if (videos.empty()) throw UsageError("Give a video: a file or a URI.");
  const std::string& device = properties["device"];
  if (arguments.has("loop") && device != "auto" && device != "virtual" &&
      ext::kind_of(device) == ext::DeviceKind::File)
    throw UsageError("With --loop, ", device, " would fill the disk. Leave that out.");
  protect_outputs(arguments, properties);

  const ObjectRef<GstElement> sink = make_sink(properties);
  GstElement* playbin = gst_element_factory_make("playbin", nullptr);
  if (playbin == nullptr)
    throw Error(Error::Kind::NotFound, "GStreamer has no playbin. Install its base plugins.");
  const Owned<GstElement, stop_and_unref> player(GST_ELEMENT(gst_object_ref_sink(playbin)));
  g_object_set(playbin, "video-sink", sink.get(), nullptr);
  // The sink deinterlaces and balances colours itself.
  gst_util_set_object_arg(G_OBJECT(playbin), "flags", "video+audio+text+soft-volume");
  for (size_t i = 0; !was_interrupted() && (i < videos.size() || arguments.has("loop")); ++i) {
    gst_element_set_state(playbin, GST_STATE_READY);
    play_one(playbin, videos[i % videos.size()]);
  }
  g_object_set(sink.get(), "linger", 0.0, nullptr);
  gst_element_set_state(playbin, GST_STATE_READY);
  take_messages(playbin, 0);  // the virtual panel judges the power-down too
  return Exit::Done;
}

}  // namespace

Command play_command() {
  return {{"play",
           "VIDEO... [PROPERTY=VALUE...]",
           1,
           SIZE_MAX,
           "Play videos one after the other, with no power cycle between them",
           {{"loop", nullptr, "Start again after the last, until a signal comes"},
            kPanel,
            kDevice,
            kBoard,
            kForce},
           "VIDEO is a file or a URI. PROPERTY is any property of lvdssink.\n"},
          play_list};
}

}  // namespace lvds::tool
