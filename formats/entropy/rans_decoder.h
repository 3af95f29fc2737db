#pragma once

#include "formats/common/scratch.h"
#include "formats/entropy/tables.h"

namespace ptm::entropy {

/// Decodes the rows that RansEncoder was given, in order.
class RansDecoder {
 public:
  /// `bits` stands at the tables, and must outlive the decoder.
  RansDecoder(BitReader& bits, ByteSpan words, uint32_t row_length, uint32_t set_count);

  /// Both rows must have room for a multiple of 16 values. Lane is int16_t or int32_t.
  template <class Lane>
  void decode_row(uint32_t set, const Lane* scales, Lane* values);

  /// Throws unless the stream ended where the encoder began it.
  void finish() const;

  /// One TableSet, as the vector loop reads it.
  struct Lookup {
    alignas(16) std::array<uint8_t, kContexts> table_of_context;
    std::array<uint32_t, kContexts> limit_of_context;
    const uint32_t* slots;  ///< For each table and slot: frequency << 20 | offset << 8 | symbol.
  };
  struct Stream {
    alignas(64) std::array<uint32_t, kMaxStates> states;
    const uint16_t* next_word;
    BitReader* bits;
    uint32_t row_length;
  };

 private:
  Scratch<uint32_t> slots_;
  std::vector<Lookup> lookups_;
  Scratch<uint16_t> words_;
  const uint16_t* end_of_words_;
  Stream stream_{};
};

}  // namespace ptm::entropy
