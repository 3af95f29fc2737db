#include "lib/impostor/site.h"

#include <fmt/core.h>

#include <condition_variable>
#include <deque>
#include <future>
#include <thread>

#include "formats/scene/root.h"
#include "lib/impostor/session.h"
#include "lib/render/context.h"

namespace ptm::impostor {
namespace {

using http::Status;
using Seconds = std::chrono::duration<double>;
using SteadyClock = std::chrono::steady_clock;

http::Response busy_response(uint32_t max_clients) {
  http::Response response = http::text_response(
      Status::unavailable, fmt::format("The server is at its limit of {} clients.", max_clients));
  response.headers["Retry-After"] = "2";
  return response;
}

/// All that lives in the OpenGL context.
class Clients {
 public:
  Clients(WholeScene scene, const SiteOptions& options, Log& log)
      : options_(options), log_(log), server_{ServerRenderer(std::move(scene)), options.quality} {
    // The first picture has the driver compile its shaders, which no client should wait for.
    Session().answer({.view = opening().view, .display = {{64, 64}}}, server_);
  }

  [[nodiscard]] const Opening& opening() const { return server_.renderer.opening(); }

  http::Response answer(const Query& query) {
    // A client that is only looking loses little if another takes its place.
    constexpr Seconds kPause(2);
    if (!clients_.contains(query.client) && clients_.size() >= options_.max_clients) {
      const auto idlest = std::ranges::min_element(
          clients_, {}, [](const auto& entry) { return entry.second.last_heard; });
      if (SteadyClock::now() - idlest->second.last_heard < kPause)
        return busy_response(options_.max_clients);
      clients_.erase(idlest);
    }
    Client& client = clients_[query.client];
    const SteadyClock::time_point start = client.last_heard = SteadyClock::now();
    const Bytes& update = client.session.answer(query, server_);
    client.last_heard = SteadyClock::now();
    log_.detail(fmt::format("client {}: {} bytes in {:.0f} ms", query.client, update.size(),
                            1000 * Seconds(client.last_heard - start).count()));
    return {Status::ok,
            update,
            {{"Content-Type", "application/octet-stream"}, {"Cache-Control", "no-store"}}};
  }

  void forget_the_idle() {
    std::erase_if(clients_, [&](const auto& entry) {
      return SteadyClock::now() - entry.second.last_heard > Seconds(options_.idle_seconds);
    });
  }

 private:
  struct Client {
    Session session;
    SteadyClock::time_point last_heard;
  };

  HeadlessContext context_;
  SiteOptions options_;
  Log& log_;
  ServerState server_;
  std::map<uint64_t, Client> clients_;
};

class ImpostorSite : public http::Site {
 public:
  ImpostorSite(WholeScene scene, const SiteOptions& options, Log& log)
      : max_clients_(options.max_clients) {
    std::future<Opening> loaded = loaded_.get_future();
    thread_ = std::jthread([&, this](const std::stop_token& stop) {
      try {
        Clients clients(std::move(scene), options, log);
        loaded_.set_value(clients.opening());
        work(clients, stop);
      } catch (...) {
        loaded_.set_exception(std::current_exception());
      }
    });
    const Opening opening = loaded.get();
    welcome_ = encode_welcome({opening.view, opening.size, opening.from_outside});
  }

  [[nodiscard]] bool takes_long() const override { return true; }

  http::Response respond(const http::Request& request) override {
    const std::string_view name =
        request.path.substr(std::min(request.path.find_first_not_of('/'), request.path.size()));
    if (name.empty() || name == scene::kRootName) {
      return {Status::ok,
              welcome_,
              {{"Content-Type", "application/json"}, {"Cache-Control", "no-cache"}}};
    }
    if (name != kUpdateRoute)
      return http::text_response(Status::not_found, "This server has only impostors.");
    size_t size = 0;
    for (const auto& [key, value] : request.parameters) size += key.size() + value.size() + 2;
    if (size > kMaxQuerySize) {
      return http::text_response(Status::uri_too_long,
                                 fmt::format("A query has at most {} bytes.", kMaxQuerySize));
    }
    try {
      return take_turn(decode_query(request.parameters));
    } catch (const std::invalid_argument& error) {
      return http::text_response(Status::bad_request, error.what());
    } catch (const std::exception& error) {
      return http::text_response(Status::internal_error, cause_of(error));
    }
  }

 private:
  using Turn = std::packaged_task<http::Response(Clients&)>;

  http::Response take_turn(const Query& query) {
    std::unique_lock lock(mutex_);
    if (turns_.size() >= size_t{2} * max_clients_) return busy_response(max_clients_);
    std::future<http::Response> response =
        turns_.emplace_back([query](Clients& clients) { return clients.answer(query); })
            .get_future();
    lock.unlock();
    wake_.notify_one();
    return response.get();
  }

  void work(Clients& clients, const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      std::unique_lock lock(mutex_);
      wake_.wait_for(lock, stop, std::chrono::seconds(1), [&] { return !turns_.empty(); });
      clients.forget_the_idle();
      if (turns_.empty()) continue;
      Turn turn = std::move(turns_.front());
      turns_.pop_front();
      lock.unlock();
      turn(clients);
    }
  }

  uint32_t max_clients_;
  std::promise<Opening> loaded_;
  Bytes welcome_;
  std::mutex mutex_;
  std::condition_variable_any wake_;
  std::deque<Turn> turns_;
  std::jthread thread_;
};

}  // namespace

std::unique_ptr<http::Site> make_site(WholeScene scene, const SiteOptions& options, Log& log) {
  return std::make_unique<ImpostorSite>(std::move(scene), options, log);
}

}  // namespace ptm::impostor
