#include "formats/entropy/rans_encoder.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "formats/entropy/rans_encoder.cpp"
#include <hwy/foreach_target.h>

#include "formats/entropy/context-inl.h"

#ifndef PTM_RANS_ENCODER_SHARED
#define PTM_RANS_ENCODER_SHARED
namespace ptm::entropy {
namespace {

constexpr int kContextBits = 7;
constexpr uint32_t kContextMask = (1U << kContextBits) - 1;
constexpr size_t kVector = 16;
constexpr uint32_t kEscapedFlag = 1U << 31;

/// The encoder runs backwards, so its lanes, states and outputs are all in reverse order.
struct ReverseStream {
  alignas(64) std::array<uint32_t, kMaxStates> states;
  uint32_t* row_codes;  ///< Room for one row.
  uint16_t* next_word;
  uint32_t* next_extra;  ///< Tokens that have an escape or plain bits.
};

}  // namespace
}  // namespace ptm::entropy
#endif

HWY_BEFORE_NAMESPACE();
namespace ptm::HWY_NAMESPACE {
namespace {

using entropy::kContextBits;

HWY_INLINE Wide contexts_of(States tokens) {
  return hn::And(hn::BitCast(WideTag(), tokens), hn::Set(WideTag(), entropy::kContextMask));
}

/// context * kSymbols + symbol.
HWY_INLINE Wide symbol_indices(States tokens) {
  const WideTag d;
  const Wide context = contexts_of(tokens);
  const States high =
      hn::ShiftRight<kContextBits>(tokens) >> hn::BitCast(StateTag(), plain_bits(context));
  const Wide symbol = hn::Min(hn::BitCast(d, high), hn::Set(d, entropy::kEscape));
  return hn::Or(hn::ShiftLeft<8>(table_contexts(context)), symbol);
}

template <class Lane>
void tokenise(const Lane* scales, const Lane* values, size_t count, uint32_t* tokens,
              uint32_t* counts) {
  const WideTag d;
  constexpr size_t kBatch = 256;
  alignas(64) std::array<int32_t, kBatch> indices;  // NOLINT(*-member-init): filled before use
  for (size_t begin = 0; begin < count; begin += kBatch) {
    const size_t batch = std::min(kBatch, count - begin);
    for (size_t x = begin; x < begin + batch; x += hn::Lanes(d)) {
      const Wide value = hn::ShiftLeft<kContextBits>(load_wide(values + x));
      const States token = hn::BitCast(StateTag(), hn::Or(value, wide_contexts(scales + x)));
      hn::StoreU(token, StateTag(), tokens + x);
      hn::Store(symbol_indices(token), d, &indices[x - begin]);
    }
    HWY_UNROLL(4)
    for (size_t x = 0; x < batch; ++x) ++counts[indices[x]];
  }
}

void tokenise_16(const int16_t* scales, const int16_t* values, size_t count, uint32_t* tokens,
                 uint32_t* counts) {
  tokenise(scales, values, count, tokens, counts);
}

void tokenise_32(const int32_t* scales, const int32_t* values, size_t count, uint32_t* tokens,
                 uint32_t* counts) {
  tokenise(scales, values, count, tokens, counts);
}

/// For each mask of eight lanes, those that it selects.
[[maybe_unused]] alignas(32) constexpr auto kSelected = [] {
  std::array<std::array<int32_t, 8>, 256> selected{};
  for (size_t mask = 0; mask < selected.size(); ++mask) {
    for (size_t lane = 0, count = 0; lane < 8; ++lane) {
      if (((mask >> lane) & 1) != 0) selected[mask][count++] = static_cast<int32_t>(lane);
    }
  }
  return selected;
}();

/// Under GCC, Highway 1.0's Compress copies a whole table to the stack each time, but for AVX-512.
HWY_INLINE States compress(States lanes, hn::Mask<StateTag> mask) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  return hn::Compress(lanes, mask);
#else
  static_assert(hn::MaxLanes(StateTag()) <= 8);
  std::array<uint8_t, 8> bits{};
  hn::StoreMaskBits(StateTag(), mask, bits.data());
  return hn::TableLookupLanes(lanes, hn::SetTableIndices(StateTag(), kSelected[bits[0]].data()));
#endif
}

/// The quotient is below 2^21, so a float division is at most one off.
HWY_INLINE States divide(States state, Wide frequency) {
  const WideTag d;
  const hn::RebindToFloat<WideTag> df;
  const auto half = hn::ConvertTo(df, hn::BitCast(d, hn::ShiftRight<1>(state)));
  const Wide guess = hn::ConvertTo(d, hn::Div(hn::Add(half, half), hn::ConvertTo(df, frequency)));
  const Wide rest = hn::Sub(hn::BitCast(d, state), hn::Mul(guess, frequency));
  const Wide too_small = hn::VecFromMask(d, hn::Gt(rest, hn::Sub(frequency, hn::Set(d, 1))));
  return hn::BitCast(StateTag(), hn::Add(hn::Sub(guess, too_small), hn::BroadcastSignBit(rest)));
}

/// `codes` holds, for each symbol index: escaped flag | first slot << 16 | frequency.
void encode_row(entropy::ReverseStream& stream, const uint32_t* codes, const uint32_t* tokens,
                uint32_t length) {
  const WideTag d;
  const StateTag du;
  const hn::Rebind<uint16_t, StateTag> words;
  const size_t lanes = hn::Lanes(d);
  const size_t state_mask = entropy::state_count(length) - 1;
  uint16_t* next_word = stream.next_word;
  for (size_t x = 0; x < length; x += lanes) {
    hn::Store(hn::BitCast(du, symbol_indices(hn::LoadU(du, tokens + x))), du, stream.row_codes + x);
  }
  look_up(codes, stream.row_codes, length);
  for (size_t x = round_up<size_t>(length, lanes); x > 0;) {
    x -= lanes;
    const auto in_row = hn::Not(hn::FirstN(du, x + lanes - std::min<size_t>(x + lanes, length)));
    const States token = hn::IfThenElseZero(in_row, hn::Reverse(du, hn::LoadU(du, tokens + x)));
    // A symbol that has all slots leaves a state as it is.
    const States code = hn::IfThenElse(in_row, hn::Reverse(du, hn::Load(du, stream.row_codes + x)),
                                       hn::Set(du, entropy::kSlots));
    const Wide frequency = hn::And(hn::BitCast(d, code), hn::Set(d, 0xFFFF));
    const States first_slot = hn::And(hn::ShiftRight<16>(code), hn::Set(du, entropy::kSlots - 1));

    uint32_t* stored = &stream.states[entropy::kMaxStates - lanes - (x & state_mask)];
    States state = hn::Load(du, stored);
    const Wide top = hn::BitCast(d, hn::ShiftRight<32 - entropy::kPrecision>(state));
    const auto full = hn::RebindMask(du, hn::Not(hn::Lt(top, frequency)));
    hn::StoreU(hn::TruncateTo(words, compress(state, full)), words, next_word);
    next_word += hn::CountTrue(du, full);
    state = hn::IfThenElse(full, hn::ShiftRight<16>(state), state);
    const States unused = hn::Sub(hn::Set(du, entropy::kSlots), hn::BitCast(du, frequency));
    hn::Store(hn::Add(hn::Add(state, first_slot), hn::Mul(divide(state, frequency), unused)), du,
              stored);

    const auto extra = hn::Or(hn::Lt(hn::BitCast(d, code), hn::Zero(d)),
                              hn::Gt(contexts_of(token), hn::Set(d, entropy::kContexts - 1)));
    if (!hn::AllFalse(d, extra)) {
      hn::StoreU(compress(token, hn::RebindMask(du, extra)), du, stream.next_extra);
      stream.next_extra += hn::CountTrue(d, extra);
    }
  }
  stream.next_word = next_word;
}

}  // namespace
}  // namespace ptm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ptm {

HWY_EXPORT(tokenise_16);
HWY_EXPORT(tokenise_32);
HWY_EXPORT(encode_row);

namespace entropy {
namespace {

std::vector<uint32_t> codes_of(const TableSet& set) {
  std::vector<uint32_t> codes(size_t{kContexts} * kSymbols);
  for (size_t context = 0; context < kContexts; ++context) {
    uint32_t* code = &codes[context * kSymbols];
    if (context > 0 && set.table_of_context[context] == set.table_of_context[context - 1]) {
      std::copy_n(code - kSymbols, kSymbols, code);
      continue;
    }
    const Table& table = set.tables[set.table_of_context[context]];
    const Frequencies slots = frequencies(table);
    uint32_t first_slot = 0;
    for (uint32_t symbol = 0; symbol < table.limit(); first_slot += slots[symbol++]) {
      code[symbol] = (first_slot << 16) | slots[symbol];
    }
    std::fill(code + table.limit(), code + kSymbols,
              kEscapedFlag | (first_slot << 16) | slots[kEscape]);
  }
  return codes;
}

void write_extra_bits(BitWriter& bits, const TableSet& set, uint32_t token) {
  const uint32_t context = token & kContextMask;
  const uint32_t value = token >> kContextBits;
  const uint32_t plain = plain_bits(context);
  const uint32_t limit = set.tables[set.table_of_context[table_context(context)]].limit();
  if (value >> plain >= limit) bits.golomb((value >> plain) - limit, escape_order(limit));
  bits.put(value & ((1U << plain) - 1), plain);
}

}  // namespace

RansEncoder::RansEncoder(uint32_t row_length, size_t max_rows, uint32_t set_count)
    : row_length_(row_length),
      stride_(round_up<uint32_t>(row_length, kVector)),
      histograms_(set_count),
      tokens_(stride_ * max_rows) {}

template <class Lane>
void RansEncoder::add_row(uint32_t set, const Lane* scales, const Lane* values) {
  uint32_t* row = tokens(set_of_row_.size());
  auto* counts = reinterpret_cast<uint32_t*>(&histograms_[set]);
  set_of_row_.push_back(static_cast<uint8_t>(set));
  if constexpr (sizeof(Lane) == 2) {
    HWY_DYNAMIC_DISPATCH(tokenise_16)(scales, values, row_length_, row, counts);
  } else {
    HWY_DYNAMIC_DISPATCH(tokenise_32)(scales, values, row_length_, row, counts);
  }
}

template void RansEncoder::add_row(uint32_t, const int16_t*, const int16_t*);
template void RansEncoder::add_row(uint32_t, const int32_t*, const int32_t*);

Bytes RansEncoder::finish(BitWriter& bits) const {
  if (histograms_.empty()) return {};
  std::vector<TableSet> sets;
  std::vector<std::vector<uint32_t>> codes;
  for (const auto& histograms : histograms_) {
    sets.push_back(fit_tables(histograms));
    write_tables(bits, sets.back());
    codes.push_back(codes_of(sets.back()));
  }

  const size_t capacity = (set_of_row_.size() * row_length_) + kVector;
  const Scratch<uint16_t> words(capacity);
  const Scratch<uint32_t> extras(capacity);
  const Scratch<uint32_t> row_codes(stride_);
  ReverseStream stream{
      .row_codes = row_codes.data(), .next_word = words.data(), .next_extra = extras.data()};
  stream.states.fill(kInitialState);
  std::vector<const uint32_t*> extras_of_row(set_of_row_.size());
  for (size_t row = set_of_row_.size(); row-- > 0;) {
    extras_of_row[row] = stream.next_extra;
    HWY_DYNAMIC_DISPATCH(encode_row)
    (stream, codes[set_of_row_[row]].data(), tokens(row), row_length_);
  }
  for (size_t row = 0; row < set_of_row_.size(); ++row) {
    while (stream.next_extra != extras_of_row[row]) {
      write_extra_bits(bits, sets[set_of_row_[row]], *--stream.next_extra);
    }
  }

  ByteWriter out;
  for (size_t i = 0; i < std::min(row_length_, state_count(row_length_)); ++i) {
    out.put(stream.states[kMaxStates - 1 - i]);
  }
  std::reverse(words.data(), stream.next_word);
  out.append({reinterpret_cast<const uint8_t*>(words.data()),
              reinterpret_cast<const uint8_t*>(stream.next_word)});
  return out.take();
}

}  // namespace entropy
}  // namespace ptm
#endif
