#include "lib/stream/supplier.h"

#include <utility>

namespace ptm {

Supplier::Supplier(Loader& loader, std::string root_file)
    : loader_(loader),
      root_request_{.file = std::move(root_file), .most_bytes = scene::kMaxRootSize} {
  ask_for_vital({Item::Kind::root}, root_request_, [this](ByteSpan bytes) -> Loader::Delivery {
    return [this, root = std::make_shared<const scene::Root>(scene::decode_root(bytes))] {
      root_ = root;
    };
  });
}

void Supplier::begin_step(double now) {
  now_ = now;
  loader_.deliver(now);
  if (!root_ || std::exchange(asked_for_map_, true)) return;
  const Request request{.file = root_->map_file, .most_bytes = scene::kMaxMapSize};
  ask_for_vital({Item::Kind::map}, request, [this, request](ByteSpan bytes) -> Loader::Delivery {
    scene::check_content(request.file, bytes);
    return
        [this, map = std::make_shared<const scene::Map>(scene::decode_map(bytes))] { map_ = map; };
  });
}

void Supplier::ask_for_vital(Item item, const Request& request, const Loader::Decode& decode) {
  const auto decode_and_note = [this, item, decode](ByteSpan bytes) {
    return [this, item, deliver = decode(bytes)] {
      setbacks_.arrived(item);
      deliver();
    };
  };
  loader_.submit(request, now_, decode_and_note,
                 [this, item, request, decode](const Loader::Failure& failure) {
                   setbacks_.failed(std::array{item}, failure, now_);
                   if (!setbacks_.may_ask(item, now_)) throw FileError(failure.error);
                   ask_for_vital(item, request, decode);
                 });
}

void Supplier::ask(const std::vector<Item>& items, const scene::Extent& extent,
                   const Loader::Decode& decode, const std::function<bool()>& give_up) {
  coming_.insert(items.begin(), items.end());
  const auto no_longer_coming = [this, items] {
    for (const Item item : items) coming_.erase(coming_.find(item));
  };
  loader_.submit(
      {extent.file, extent.range}, now_,
      [=](ByteSpan bytes) {
        return [no_longer_coming, deliver = decode(bytes)] {
          no_longer_coming();
          deliver();
        };
      },
      [=, this](const Loader::Failure& failure) {
        no_longer_coming();
        if (!give_up()) return;
        setbacks_.failed(items, failure, now_);
        if (!failure.arrived) check_root();
      });
}

/// A rebuild takes the old scene's files away, so a file that is gone is a reason to look.
void Supplier::check_root() {
  if (replaced_ || std::exchange(checking_root_, true)) return;
  loader_.submit(
      root_request_, now_,
      [this, known = root_](ByteSpan bytes) {
        return [this, differs = scene::decode_root(bytes) != *known] {
          replaced_ = differs;
          checking_root_ = false;
        };
      },
      [this](const Loader::Failure&) { checking_root_ = false; });
}

}  // namespace ptm
