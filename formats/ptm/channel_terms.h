#pragma once

#include "formats/ptm/fields.h"

namespace ptm::lossless {

/// A coded channel, with its filters ready to run on a Fields.
struct ChannelTerms {
  uint32_t table_set;
  uint8_t channel;
  Terms prediction;
  Terms scale;
};

template <class Lane>
std::vector<ChannelTerms> channel_terms(const TileModel& model, const Fields<Lane>& fields) {
  std::vector<ChannelTerms> channels;
  channels.reserve(model.coded.size());
  for (const CodedChannel& coded : model.coded) {
    channels.push_back({static_cast<uint32_t>(channels.size()), coded.channel,
                        fields.terms(coded.prediction_taps, coded.predictions),
                        fields.terms(coded.scale_taps, coded.scales)});
  }
  return channels;
}

}  // namespace ptm::lossless
