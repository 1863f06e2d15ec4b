#pragma once

#include <pthread.h>

#include <csignal>
#include <thread>
#include <utility>

namespace tappet::nodes::monitor {

/// A thread that takes no signal. Ctrl-C then reaches the thread that waits for it, and a closed pipe or a file over
/// its size limit is an error of the write instead of the end of the process.
template <class Work>
[[nodiscard]] std::thread start_quiet_thread(Work work) {
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  std::thread thread(std::move(work));
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  return thread;
}

}  // namespace tappet::nodes::monitor
