#pragma once

#include "formats/spiht/decode.h"

namespace ptm::spiht::v1 {

std::unique_ptr<Decoder> make_decoder(const Coding& coding);

}  // namespace ptm::spiht::v1
