#include "lib/impostor/client.h"

#include <glm/common.hpp>
#include <random>
#include <thread>

#include "lib/base/parallel.h"

namespace ptm::impostor {
namespace {

constexpr double kPauseSeconds = 1;
/// A window goes on trying, but a headless run must end.
constexpr int kMostHeadlessFailures = 4;
/// For one camera. Only colour is bounded otherwise, and a server needs about six.
constexpr int kMostUpdatesThatDoNotSharpen = 64;
constexpr uint64_t kMaxUpdateSize = 256 << 20;

uint64_t new_client_id() {
  std::random_device random;
  return std::uniform_int_distribution<uint64_t>()(random);
}

bool asks_the_same(const std::optional<Query>& earlier, const Query& query) {
  return earlier && earlier->view == query.view && earlier->display == query.display;
}

/// What takes the link a moment, or as long as a round trip if that is more.
std::optional<uint32_t> allowance_on(const LinkMeter& meter) {
  constexpr double kMoment = 0.25;
  constexpr double kPlenty = 16 << 20;
  const double bytes = meter.bytes_within(meter.latency() + std::max(kMoment, meter.latency()));
  if (bytes > kPlenty) return std::nullopt;
  return std::max(kLeastAllowance, static_cast<uint32_t>(bytes));
}

}  // namespace

Client::Client(const Location& root, SimulatedLink link, Pace pace)
    : pace_(pace), id_(new_client_id()), loader_(requests_, root.source, link, pace) {
  loader_.step(0, [&] {
    requests_.submit({.file = root.file, .most_bytes = kMaxWelcomeSize},
                     [this](ByteSpan reply) -> Delivery {
                       return [this, welcome = decode_welcome(reply)] { welcome_ = welcome; };
                     });
  });
}

void Client::look(const std::optional<Viewpoint>& view, const Display& display) {
  view_ = view;
  display_ = display;
  // A larger picture is stretched from one of this size.
  glm::uvec2& size = display_->size;
  if (const uint32_t side = std::max(size.x, size.y); side > kMaxPictureSide)
    size = glm::max(size * kMaxPictureSide / side, 1U);
}

void Client::ask() {
  Query query{id_, last_update_, view_.value_or(welcome_->start), *display_,
              allowance_on(requests_.meter())};
  query.view.name.clear();
  if (asks_the_same(satisfied_, query)) {
    loss_.clear();
    return;
  }
  if (!asks_the_same(asked_, query)) unsharpening_ = 0;
  asked_ = query;
  requests_.submit(
      {.file = kUpdateRoute, .query = encode_query(query), .most_bytes = kMaxUpdateSize},
      [this, query](ByteSpan reply) { return digest(query, reply); },
      [this](const Failure& failure, double now) {
        recover(failure, now);
        return true;
      });
}

/// On the loader's thread. Nothing changes the database while a query is under way.
Delivery Client::digest(const Query& query, ByteSpan reply) {
  const Update update = decode_update(reply);
  expect(update.number == query.after + 1, "an update is out of turn");
  expect(!update.added || update.added->reference.size == query.display.size,
         "an impostor is not of the size that was asked for");
  expect(unsharpening_ < kMostUpdatesThatDoNotSharpen, "the server's updates never end");
  auto database = std::make_shared<Database>(database_);
  apply(update, query.display.triangle_budget, *database);

  auto colour = std::make_shared<std::vector<std::pair<TileKey, Image>>>();
  for (const auto& [id, impostor] : *database) {
    const auto change = update.changes.find(id);
    for (size_t tile = 0; tile < impostor.tiles.size(); ++tile) {
      const bool has_grown = change != update.changes.end() &&
                             !change->second.more_colour.empty() &&
                             !change->second.more_colour[tile].empty();
      if (has_grown || id == update.number) colour->push_back({{id, tile}, {}});
    }
  }
  parallel_for(colour->size(), [&](size_t i) {
    auto& [key, image] = (*colour)[i];
    image = decode_tile(database->at(key.impostor).tiles[key.tile]);
  });
  return [=, this, is_final = update.is_final, unsent = update.unsent_colour,
          sharpens = !update.added && !colour->empty()] {
    if (!sharpens) ++unsharpening_;
    database_ = std::move(*database);
    for (auto& [key, image] : *colour) fresh_colour_[key] = std::move(image);
    std::erase_if(fresh_colour_,
                  [&](const auto& entry) { return !database_.contains(entry.first.impostor); });
    last_update_ = query.after + 1;
    satisfied_ = is_final ? std::optional(query) : std::nullopt;
    unsent_colour_ = unsent;
    failures_ = 0;
    loss_.clear();
  };
}

void Client::recover(const Failure& failure, double now) {
  loss_ = failure.message;
  ++failures_;
  // To a client that it does not know, the server sends everything anew.
  if (failure.arrived && failures_ > 1) id_ = new_client_id();
  if (failures_ == 1) return;
  if (pace_ == Pace::real) {
    next_try_ = now + kPauseSeconds;
  } else if (failures_ < kMostHeadlessFailures) {
    std::this_thread::sleep_for(std::chrono::duration<double>(kPauseSeconds));
  } else {
    next_try_ = INFINITY;
  }
}

void Client::decide(double now) {
  now_ = now;
  if (welcome_ && display_ && requests_.idle() && now >= next_try_) ask();
}

void Client::step(double now) {
  loader_.step(now, [&] { decide(now); });
}

void Client::run_until(double time) {
  step(now_);
  loader_.step_through(now_, time, [this](double now) { decide(now); });
}

void Client::wait(double seconds) {
  const double until = now_ + seconds;
  run_until(until);
  now_ = until;
}

double Client::quality() const {
  double here = 0;
  for (const auto& [id, impostor] : database_) {
    for (const Tile& tile : impostor.tiles) here += static_cast<double>(tile.stream.size());
  }
  if (unsent_colour_ == 0) return database_.empty() ? 0 : 1;
  return here / (here + static_cast<double>(unsent_colour_));
}

}  // namespace ptm::impostor
