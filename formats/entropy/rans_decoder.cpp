#include "formats/entropy/rans_decoder.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "formats/entropy/rans_decoder.cpp"
#include <hwy/foreach_target.h>

#include "formats/entropy/context-inl.h"

HWY_BEFORE_NAMESPACE();
namespace ptm::HWY_NAMESPACE {
namespace {

using entropy::RansDecoder;

/// For each mask of eight lanes, how many set lanes come before each lane.
constexpr auto kRanks = [] {
  std::array<std::array<int32_t, 8>, 256> ranks{};
  for (unsigned mask = 0; mask < 256; ++mask) {
    for (unsigned lane = 0; lane < 8; ++lane) {
      ranks[mask][lane] = std::popcount(mask & ((1U << lane) - 1));
    }
  }
  return ranks;
}();

/// Moves the first lanes of `words`, in order, to the lanes that `mask` selects.
HWY_INLINE States expand(States words, hn::Mask<StateTag> mask) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  return States{_mm512_maskz_expand_epi32(mask.raw, words.raw)};
#else
  static_assert(hn::MaxLanes(StateTag()) <= 8);
  std::array<uint8_t, 8> bits{};
  hn::StoreMaskBits(StateTag(), mask, bits.data());
  return hn::TableLookupLanes(words, hn::SetTableIndices(StateTag(), kRanks[bits[0]].data()));
#endif
}

HWY_INLINE Wide first_slots(const RansDecoder::Lookup& lookup, Wide context) {
  const WideTag d;
  const hn::Repartition<uint8_t, WideTag> bytes;
  const Wide index = hn::And(context, hn::Set(d, 15));
  const uint8_t* map = lookup.table_of_context.data();
  const Wide low = hn::TableLookupBytes(hn::LoadDup128(bytes, map), index);
  const Wide high = hn::TableLookupBytes(hn::LoadDup128(bytes, map + 16), index);
  const Wide table = hn::IfThenElse(hn::Gt(context, hn::Set(d, 15)), high, low);
  return hn::ShiftLeft<entropy::kPrecision>(hn::And(table, hn::Set(d, 0xFF)));
}

/// Completes the values that have an escape or plain bits.
template <class Lane>
HWY_NOINLINE void read_extra_bits(RansDecoder::Stream& stream, const RansDecoder::Lookup& lookup,
                                  const Lane* scales, Lane* values) {
  const WideTag d;
  HWY_ALIGN std::array<int32_t, 16> contexts{};
  for (size_t x = 0; x < stream.row_length; x += hn::Lanes(d)) {
    const Wide wide = wide_contexts(scales + x);
    const auto incomplete = hn::Or(hn::Eq(load_wide(values + x), hn::Set(d, entropy::kEscape)),
                                   hn::Gt(plain_bits(wide), hn::Zero(d)));
    if (hn::AllFalse(d, incomplete)) continue;
    hn::Store(wide, d, contexts.data());
    for (size_t lane = 0; lane < std::min(hn::Lanes(d), stream.row_length - x); ++lane) {
      const auto context = static_cast<uint32_t>(contexts[lane]);
      auto value = static_cast<uint32_t>(values[x + lane]);
      if (value == entropy::kEscape) {
        const uint32_t limit = lookup.limit_of_context[entropy::table_context(context)];
        value = limit + stream.bits->golomb(entropy::escape_order(limit));
      }
      if (const uint32_t plain = entropy::plain_bits(context); plain > 0) {
        value = (value << plain) | stream.bits->get(plain);
      }
      values[x + lane] = static_cast<Lane>(value);
    }
  }
}

template <class Lane>
void decode_row(RansDecoder::Stream& HWY_RESTRICT stream,
                const RansDecoder::Lookup& HWY_RESTRICT lookup, const Lane* scales, Lane* values) {
  const WideTag d;
  const StateTag du;
  const size_t lanes = hn::Lanes(d);
  const size_t length = stream.row_length;
  const size_t states = entropy::state_count(stream.row_length);
  const uint16_t* next_word = stream.next_word;
  Wide largest_context = hn::Zero(d);
  States largest_symbol = hn::Zero(du);
  alignas(64) std::array<uint32_t, entropy::kMaxStates> entries{};
  for (size_t begin = 0; begin < length; begin += states) {
    const size_t count = std::min(states, length - begin);
    for (size_t i = 0; i < count; i += lanes) {
      const Wide context = wide_contexts(scales + begin + i);
      largest_context = hn::Max(largest_context, context);
      const States slot = hn::Load(du, &stream.states[i]) & hn::Set(du, entropy::kSlots - 1);
      hn::Store(hn::BitCast(du, first_slots(lookup, table_contexts(context))) | slot, du,
                &entries[i]);
    }
    look_up(lookup.slots, entries.data(), count);
    for (size_t i = 0; i < count; i += lanes) {
      const auto in_row = hn::FirstN(du, count - i);
      const States entry = hn::Load(du, &entries[i]);
      const States before = hn::Load(du, &stream.states[i]);
      const States offset = hn::ShiftRight<8>(entry) & hn::Set(du, 0xFFF);
      const States state =
          (hn::ShiftRight<20>(entry) * hn::ShiftRight<entropy::kPrecision>(before)) + offset;
      const auto low = hn::And(in_row, hn::Eq(hn::ShiftRight<16>(state), hn::Zero(du)));
      const States words =
          hn::PromoteTo(du, hn::LoadU(hn::Rebind<uint16_t, StateTag>(), next_word));
      next_word += hn::CountTrue(du, low);
      const States refilled =
          hn::IfThenElse(low, hn::ShiftLeft<16>(state) | expand(words, low), state);
      hn::Store(hn::IfThenElse(in_row, refilled, before), du, &stream.states[i]);

      const States symbol = entry & hn::Set(du, 0xFF);
      store_wide(hn::BitCast(d, symbol), values + begin + i);
      largest_symbol = hn::Max(largest_symbol, symbol);
    }
  }
  stream.next_word = next_word;
  if (!hn::AllFalse(du, hn::Eq(largest_symbol, hn::Set(du, entropy::kEscape))) ||
      !hn::AllFalse(d, hn::Gt(largest_context, hn::Set(d, entropy::kContexts - 1)))) {
    read_extra_bits(stream, lookup, scales, values);
  }
}

void decode_row_16(RansDecoder::Stream& stream, const RansDecoder::Lookup& lookup,
                   const int16_t* scales, int16_t* values) {
  decode_row(stream, lookup, scales, values);
}

void decode_row_32(RansDecoder::Stream& stream, const RansDecoder::Lookup& lookup,
                   const int32_t* scales, int32_t* values) {
  decode_row(stream, lookup, scales, values);
}

/// Writes up to a vector past the table's end.
void fill_slots(const entropy::Frequencies& frequencies, uint32_t* slots) {
  const StateTag d;
  const States step = hn::Set(d, static_cast<uint32_t>(hn::Lanes(d)) << 8);
  const States offsets = hn::ShiftLeft<8>(hn::Iota(d, 0));
  for (uint32_t symbol = 0; symbol < entropy::kSymbols; ++symbol) {
    const uint32_t frequency = frequencies[symbol];
    if (frequency == 0) continue;
    States entries = hn::Or(offsets, hn::Set(d, (frequency << 20) | symbol));
    for (size_t i = 0; i < frequency; i += hn::Lanes(d)) {
      hn::StoreU(entries, d, slots + i);
      entries = hn::Add(entries, step);
    }
    slots += frequency;
  }
}

}  // namespace
}  // namespace ptm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ptm {

HWY_EXPORT(decode_row_16);
HWY_EXPORT(decode_row_32);
HWY_EXPORT(fill_slots);

namespace entropy {

RansDecoder::RansDecoder(BitReader& bits, ByteSpan words, uint32_t row_length, uint32_t set_count) {
  constexpr size_t kVector = 16;
  std::vector<TableSet> sets(set_count);
  size_t table_count = 0;
  for (TableSet& set : sets) {
    set = read_tables(bits);
    table_count += set.tables.size();
  }
  slots_ = Scratch<uint32_t>((table_count * kSlots) + kVector);
  uint32_t* slots = slots_.data();
  for (const TableSet& set : sets) {
    Lookup lookup{.table_of_context = set.table_of_context, .slots = slots};
    for (size_t context = 0; context < kContexts; ++context) {
      lookup.limit_of_context[context] = set.tables[set.table_of_context[context]].limit();
    }
    lookups_.push_back(lookup);
    for (const Table& table : set.tables) {
      HWY_DYNAMIC_DISPATCH(fill_slots)(frequencies(table), slots);
      slots += kSlots;
    }
  }

  ByteReader reader(words);
  stream_.states.fill(kInitialState);
  for (size_t i = 0; set_count > 0 && i < std::min(row_length, state_count(row_length)); ++i) {
    stream_.states[i] = reader.get<uint32_t>();
  }
  expect(reader.remaining() % 2 == 0, "the coded words are cut");
  // With a row's worth of padding, one bounds check for each row is enough.
  words_ = Scratch<uint16_t>((reader.remaining() / 2) + row_length + kVector);
  end_of_words_ = words_.data() + (reader.remaining() / 2);
  copy_bytes(reader.take_rest(), words_.data());
  stream_.next_word = words_.data();
  stream_.bits = &bits;
  stream_.row_length = row_length;
}

template <class Lane>
void RansDecoder::decode_row(uint32_t set, const Lane* scales, Lane* values) {
  if constexpr (sizeof(Lane) == 2) {
    HWY_DYNAMIC_DISPATCH(decode_row_16)(stream_, lookups_[set], scales, values);
  } else {
    HWY_DYNAMIC_DISPATCH(decode_row_32)(stream_, lookups_[set], scales, values);
  }
  expect(stream_.next_word <= end_of_words_, "the coded words end early");
}

template void RansDecoder::decode_row(uint32_t, const int16_t*, int16_t*);
template void RansDecoder::decode_row(uint32_t, const int32_t*, int32_t*);

void RansDecoder::finish() const {
  expect(stream_.next_word == end_of_words_ &&
             std::ranges::count(stream_.states, kInitialState) == kMaxStates,
         "the coded words do not match their tables");
}

}  // namespace entropy
}  // namespace ptm
#endif
