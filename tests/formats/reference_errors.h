#pragma once
// The error coders of the vertex-split stream, which a model's data stream uses too.

#include "tests/formats/reference_range.h"

namespace ptm::test::reference {

inline Int len(Int x) { return static_cast<Int>(std::bit_width(static_cast<uint64_t>(x))); }
inline Int at_most(Int x, Int limit) { return std::min(x, limit); }
inline Int at_least(Int x, Int limit) { return std::max(x, limit); }
inline Int rounded(Int x, Int k) { return (x + (Int{1} << (k - 1))) >> k; }

class ErrorDecoder : public RangeDecoder {
 public:
  using RangeDecoder::RangeDecoder;

  Int error(const Name& coder, Int trend, Int& surprise) {
    static const std::vector<Int> weights = {16, 4,  1,  1,  1,  1,  1,  1, 1, 2, 2, 3, 4, 6, 8, 11,
                                             14, 18, 22, 24, 22, 17, 11, 7, 4, 2, 1, 1, 1, 1, 1, 1};
    Learner& learner = learners_[coder];
    const Int usual = at_least(((64 * trend) + learner.offset + 128) >> 8, 0);
    Name model = coder;
    model.second.insert(model.second.end(), {at_most(usual / 2, 3), surprise});
    const Int s = symbol(model, weights);
    if (s == 0) {
      if (usual < 6) learner.learn(-usual);
      surprise = 0;
      return 0;
    }
    const Int grade = s == 1 ? plain(6) : usual - 18 + s;
    require(grade >= 1 && grade <= 61);
    learner.learn(grade - usual);
    surprise = 1 + Int{grade >= usual - 1} + Int{grade > usual + 1};
    const Int rest = at_least((grade / 2) - 1, 0);
    const Int low = plain(rest + 1);
    const Int size = ((grade - (2 * rest)) << rest) | (low >> 1);
    return low % 2 == 1 ? -size : size;
  }

  uint32_t word(const Name& coder, Int trend, Int expected, Int& surprise) {
    const Int miss = error(coder, trend, surprise);
    return static_cast<uint32_t>(expected + miss + (miss == INT32_MAX ? plain(1) : 0));
  }

 private:
  struct Learner {
    Int offset = 0;
    Int rate = 256;

    void learn(Int n) {
      offset += n * rate;
      rate = at_least(rate - (rate / 4), 16);
    }
  };

  std::map<Name, Learner> learners_;
};

}  // namespace ptm::test::reference
