#include "lib/base/interrupt.h"

#include <atomic>
#include <csignal>
#include <thread>

#include "lib/base/staging.h"

namespace ptm {
namespace {

std::atomic<bool> watched = false;
std::atomic<bool> noted = false;

void handle_interrupts(sigset_t signals) {
  int signal = 0;
  // A second interrupt does not wait for a program that is slow to end.
  while (sigwait(&signals, &signal) == 0 && watched && !noted.exchange(true)) noted.notify_all();
  Staging::abandon_all();
  (void)std::signal(signal, SIG_DFL);
  pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
  (void)std::raise(signal);
}

}  // namespace

void clean_up_on_interrupt() {
  sigset_t signals{};
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::thread(handle_interrupts, signals).detach();
}

InterruptWatch::InterruptWatch() { watched = true; }

InterruptWatch::~InterruptWatch() { watched = false; }

bool InterruptWatch::interrupted() const { return noted; }

void InterruptWatch::wait() const { noted.wait(false); }

}  // namespace ptm
