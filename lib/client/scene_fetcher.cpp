#include "lib/client/scene_fetcher.h"

#include <utility>

namespace ptm {

Request request_for(const scene::Shelf& shelf, ByteRange addresses) {
  scene::Extent extent = shelf.locate(addresses);
  return {std::move(extent.file), extent.range};
}

SceneFetcher::SceneFetcher(RequestQueue& requests, std::string root_file)
    : requests_(requests),
      root_request_{.file = std::move(root_file), .most_bytes = scene::kMaxRootSize} {
  ask_for_vital({Item::Kind::root}, root_request_, [this](ByteSpan bytes) -> Delivery {
    return [this, root = std::make_shared<const scene::Root>(scene::decode_root(bytes))] {
      root_ = root;
    };
  });
}

void SceneFetcher::begin_step(double now) {
  now_ = now;
  if (!root_ || std::exchange(asked_for_map_, true)) return;
  const Request request{.file = root_->map_file, .most_bytes = scene::kMaxMapSize};
  ask_for_vital({Item::Kind::map}, request, [this, request](ByteSpan bytes) -> Delivery {
    scene::check_content(request.file, bytes);
    const auto map = std::make_shared<const scene::Map>(scene::decode_map(bytes));
    const auto top =
        map->stand_ins ? std::make_shared<const StandInMesh>(map->stand_ins->top, *map) : nullptr;
    return [this, map, top] {
      map_ = map;
      top_ = top;
    };
  });
}

/// An image needs no server.
bool SceneFetcher::may_ask(Item item) const {
  if (item.kind == Item::Kind::image) return !retries_.is_resting(item, now_);
  return !replaced_ && retries_.may_ask(item, now_);
}

void SceneFetcher::ask_for_vital(Item item, const Request& request, const Decode& decode) {
  const auto decode_and_note = [this, item, decode](ByteSpan bytes) {
    return [this, item, deliver = decode(bytes)] {
      retries_.arrived(item);
      deliver();
    };
  };
  requests_.submit(request, decode_and_note,
                   [this, item, request, decode](const Failure& failure, double now) {
                     retries_.failed(std::array{item}, failure, now);
                     if (!retries_.may_ask(item, now)) return false;
                     ask_for_vital(item, request, decode);
                     return true;
                   });
}

void SceneFetcher::ask(const std::vector<Item>& items, Request request, const Decode& decode,
                       const std::function<bool()>& give_up) {
  coming_.insert(items.begin(), items.end());
  const auto no_longer_coming = [this, items] {
    for (const Item item : items) coming_.erase(coming_.find(item));
  };
  requests_.submit(
      std::move(request),
      [=](ByteSpan bytes) {
        return [no_longer_coming, deliver = decode(bytes)] {
          no_longer_coming();
          deliver();
        };
      },
      [=, this](const Failure& failure, double now) {
        no_longer_coming();
        if (!give_up()) return true;
        retries_.failed(items, failure, now);
        if (!failure.arrived) check_root();
        return true;
      });
}

/// A rebuild takes the old scene's files away, so a file that is gone is a reason to look.
void SceneFetcher::check_root() {
  if (replaced_ || std::exchange(checking_root_, true)) return;
  requests_.submit(
      root_request_,
      [this, known = root_](ByteSpan bytes) {
        return [this, differs = scene::decode_root(bytes) != *known] {
          replaced_ = differs;
          checking_root_ = false;
        };
      },
      [this](const Failure&, double) {
        checking_root_ = false;
        return true;
      });
}

}  // namespace ptm
