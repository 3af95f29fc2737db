#pragma once
// The records of the vertex-split stream, as plainly as its specification puts them.

#include "tests/formats/reference_errors.h"
#include "tests/formats/reference_pmesh.h"

namespace ptm::test::reference {

struct Record {
  Int part = -1;
  Row<Row<Int>> fields;

  bool operator<(const Record& other) const {
    return std::tie(part, fields) < std::tie(other.part, other.fields);
  }
};

/// What a record is read from: other records, by their numbers, and a blend.
struct Neighbours {
  Int o = 0, a = 0, b = 0;
  Int s = 0, t = 0;
  Int sibling = 0;
};

/// Equal records get one number, so they can be chosen as other values are. Number 0 is none.
class Records {
 public:
  const Record& operator[](Int number) const { return all_[number]; }

  Int read(ErrorDecoder& in, Int part, const RecordLayout& layout, const Neighbours& from) {
    Record zeros{part, {}};
    for (const auto& [kind, size] : layout.fields) zeros.fields.emplace_back(size, 0);
    const auto own = [&](Int number) { return all_[number].part == part; };
    const Record& o = own(from.o) ? all_[from.o] : zeros;
    const Record& a = own(from.a) ? all_[from.a] : o;
    const Record& b = own(from.b) ? all_[from.b] : o;

    Record record{part, {}};
    for (Int f = 0, last = 0; f < layout.fields.count(); ++f) {
      const Field field{layout.fields[f].first, o.fields[f], a.fields[f], b.fields[f]};
      Row<Row<Int>> options;
      if (own(from.sibling)) options.push_back(all_[from.sibling].fields[f]);
      for (const Row<Int>& option : {field.o, field.a, field.b}) {
        if (std::ranges::count(options, option) == 0) options.push_back(option);
      }
      const Int n = options.count();
      Int i = 0;
      while (i < n &&
             !in.flag("field", {static_cast<Int>(field.kind), own(from.sibling), last, n, i}))
        ++i;
      record.fields.push_back(i < n ? options[i] : read_numbers(in, field, from, layout.whole));
      last = i < n ? at_most(i, 1) : 2;
    }
    const auto [place, is_new] = numbers_.try_emplace(record, all_.count());
    if (is_new) all_.push_back(record);
    return place->second;
  }

 private:
  struct Field {
    FieldKind kind;
    const Row<Int>&o, &a, &b;
  };

  static Row<Int> read_numbers(ErrorDecoder& in, const Field& field, const Neighbours& from,
                               Int whole) {
    const auto& [kind, o, a, b] = field;
    Int spread = 0;
    for (Int i = 0; kind != FieldKind::labels && i < o.count(); ++i)
      spread += std::abs(a[i] - o[i]) + std::abs(b[i] - o[i]);
    Int surprise = spread == 0 ? 0 : 2;
    Row<Int> numbers;
    for (Int i = 0, rest = whole; i < o.count(); ++i) {
      Int expected = o[i];
      if (kind != FieldKind::labels)
        expected += rounded(((a[i] - o[i]) * from.s) + ((b[i] - o[i]) * from.t), 12);
      if (kind == FieldKind::shares)
        expected = i == o.count() - 1 ? rest : at_least(at_most(expected, rest), 0);
      const Name coder = {"numbers", {static_cast<Int>(kind), at_most(i, 3)}};
      numbers.push_back(static_cast<int32_t>(in.word(coder, 4 * len(spread), expected, surprise)));
      rest -= numbers.back();
    }
    return numbers;
  }

  Row<Record> all_ = {Record{}};
  std::map<Record, Int> numbers_;
};

}  // namespace ptm::test::reference
