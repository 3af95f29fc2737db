#include "tests/formats/reference_finish.h"

#include "tests/formats/reference_errors.h"

namespace ptm::test::reference {
namespace finishing {
namespace {

using OpenCorners = std::map<Int, Row<Int>>;  ///< By point.

/// The corner that many after this one, within its triangle.
Int turned(Int corner, Int turns) { return corner - (corner % 3) + ((corner + turns) % 3); }

Int read_first_corner(ErrorDecoder& in, const OpenCorners& open, const Row<Int>& recent,
                      Int corners) {
  if (recent.empty() || !in.flag("touches")) return in.plain(len(corners));
  const Int age = in.number("ages");
  const Row<Int>& list = open.at(recent[age]);
  const Int place = list.count() > 1 ? in.number("places", {at_most(list.count() - 2, 3)}) : 0;
  const Int turns = in.number("turns", {at_most(age, 2)});
  require(turns < 3);
  return turned(list[place], 3 - turns);
}

/// Returns the indices in their new order.
Row<Int> read_order(ErrorDecoder& in, const PartData& part) {
  const auto point_of = [&](Int corner) { return part.vertices[part.indices[corner]].point; };
  OpenCorners open;
  for (Int corner = 0; corner < part.indices.count(); ++corner)
    open[point_of(corner)].push_back(corner);
  Row<Int> recent;
  Row<Int> indices;
  while (indices.count() < part.indices.count()) {
    const Int first = read_first_corner(in, open, recent, part.indices.count());
    for (const Int corner : {first, turned(first, 1), turned(first, 2)}) {
      indices.push_back(part.indices[corner]);
      const Int point = point_of(corner);
      Row<Int>& list = open[point];
      const auto place = std::ranges::find(list, corner);
      require(place != list.end());
      *place = list.back();
      list.pop_back();
      std::erase(recent, point);
      if (!list.empty()) recent.insert(recent.begin(), point);
    }
    if (recent.count() > 16) recent.resize(16);
  }
  return indices;
}

Int read_exact_number(ErrorDecoder& in, Row<Int>& options, Int next) {
  for (Int i = 0; i < options.count(); ++i) {
    if (in.flag("chosen", {i})) return options[i];
  }
  options.insert(options.begin(), in.number_near("numbers", next));
  if (options.count() > 4) options.resize(4);
  return options[0];
}

Words read_element(ErrorDecoder& in, const PartAttribute& attribute, const Words& guess) {
  const auto w = static_cast<Int>(attribute.way);
  if (in.flag("as guessed", {w})) return guess;
  Words element;
  Int surprise = 2;
  for (const uint32_t g : guess) {
    const Int x = (g >> 23) & 255;
    const bool scaled = attribute.type.component == AccessorType::kF32 && x != 0;
    const Int trend = scaled ? 8 * std::clamp<Int>(143 - x, 0, 40) : 0;
    element.push_back(attribute.type.fit(in.word({"exact", {w, scaled}}, trend, g, surprise)));
  }
  return element;
}

PartData read_exact_vertices(ErrorDecoder& in, const PartDescription& description,
                             const PartData& part) {
  struct Twin {
    const PartVertex *guess, *exact;
  };
  const Int count = in.number("counts");
  require(count <= part.indices.count());
  PartData result{Row<PartVertex>(static_cast<size_t>(count)), {}};
  Row<Row<Int>> options(part.vertices.size());
  std::map<Int, Twin> twins;  // By point.
  Int next = 0;
  for (const Int index : part.indices) {
    result.indices.push_back(read_exact_number(in, options[index], next));
    PartVertex& exact = result.vertices[result.indices.back()];
    if (!exact.elements.empty()) continue;
    next = result.indices.back() + 1;
    const PartVertex& guess = part.vertices[index];
    Twin& twin = twins[guess.point];
    for (Int i = 0; i < description.attributes.count(); ++i) {
      const PartAttribute& attribute = description.attributes[i];
      const bool as_twin = twin.guess != nullptr && twin.guess->elements[i] == guess.elements[i] &&
                           in.flag("as twin", {static_cast<Int>(attribute.way)});
      exact.elements.push_back(as_twin ? twin.exact->elements[i]
                                       : read_element(in, attribute, guess.elements[i]));
    }
    twin = {&guess, &exact};
  }
  for (const PartVertex& vertex : result.vertices) require(!vertex.elements.empty());
  return result;
}

}  // namespace
}  // namespace finishing

void apply_finish(const DocumentDescription& description, Reader finish, Row<PartData>& parts) {
  ErrorDecoder in(finish);
  for (Int i = 0; i < parts.count(); ++i) {
    const PartDescription& part = description.parts[i];
    if (part.finish >= 1) parts[i].indices = finishing::read_order(in, parts[i]);
    if (part.finish == 2) parts[i] = finishing::read_exact_vertices(in, part, parts[i]);
  }
}

}  // namespace ptm::test::reference
