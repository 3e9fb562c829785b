// SPDX-License-Identifier: LGPL-2.1-or-later
// The sending side of framing=framed: a record for each refresh, and a picture when it changes.
#pragma once

#include "ext/stream/stream.h"
#include "panel/board.h"
#include "wire/record.h"

namespace lvds {

class RecordFramer : public ext::Framer {
 public:
  // With `compare`, a picture that was drawn again is read to see whether it has changed. That is
  // cheaper than a file's write, and dearer than DMA.
  RecordFramer(const Profile& profile, const Link& link, const LinkWiring& wiring, bool compare);

  [[nodiscard]] int lead() const override { return record_.lead; }
  std::vector<ext::Chunk> refresh(const std::shared_ptr<ext::Surface>& surface,
                                  const ext::Timing& timing) override;
  ext::Chunk repeat() override;
  ext::Chunk stop() override;

 private:
  [[nodiscard]] ext::Chunk header(RecordKind kind, size_t bytes = 0) const;

  Profile profile_;
  bool compare_;
  Record record_;  // of the next refresh
  std::shared_ptr<ext::Surface> last_;
};

// All that a stream device needs to know to drive this panel.
ext::StreamSetup stream_setup(const Profile& profile, const Link& link, const Board& board,
                              ext::Clocking clocking);

}  // namespace lvds
