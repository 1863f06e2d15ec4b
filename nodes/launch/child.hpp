#pragma once

// A process that cannot outlive the one that started it, and ways to hand it things without touching a disk.
// Nothing here needs cleaning up by code that might never run: the kernel does it, even after SIGKILL.

#include <sys/types.h>

#include <cstdint>
#include <list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "bus/descriptor.hpp"
#include "bus/keys.hpp"

namespace tappet::nodes::launch {

/// Still the running program when its file has been replaced.
inline constexpr const char* this_program = "/proc/self/exe";

/// The descriptors that one child inherits. A path that is returned means something only to that child.
class Handover {
 public:
  [[nodiscard]] std::string file(std::string_view content);
  /// Through a pipe, so that it can be read only once.
  [[nodiscard]] std::string key(const bus::Key& key);
  /// Takes over the descriptor, and returns its number.
  int adopt(int descriptor);

  [[nodiscard]] const std::list<bus::Descriptor>& descriptors() const { return descriptors_; }

 private:
  std::list<bus::Descriptor> descriptors_;
};

/// The kernel kills the child, stopped or not, when the thread that made this object ends. The child has a process
/// group of its own, so that Ctrl-C reaches only its parent.
class Child {
 public:
  /// `arguments` begins with the name to show. Does not wait for the child, because the caller has rounds to keep.
  Child(std::string program, std::vector<std::string> arguments, const Handover& handover = {});
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  /// Kills it, and waits until it has gone.
  ~Child();

  /// Waits until the program runs. Throws InputError if it cannot.
  void await_start();
  void signal(int number);
  /// Once it has ended: "exit status 2" or "signal 9". Never waits.
  [[nodiscard]] std::optional<std::string> ending();
  /// Waits for its end.
  [[nodiscard]] bool succeeds();

 private:
  void reap(int options);

  std::string program_;
  pid_t id_ = -1;
  std::optional<bus::Descriptor> starting_;  ///< A pipe that closes at exec, or tells why that failed.
  std::optional<int> status_;
};

/// A free TCP port on loopback, kept for a child to listen on. While that child is dead, the kernel would otherwise
/// lend the port to some connection, and the child could not come back.
class ReservedPort {
 public:
  ReservedPort();
  [[nodiscard]] std::uint16_t number() const { return number_; }

 private:
  bus::Descriptor socket_;
  std::uint16_t number_ = 0;
};

/// Throws InputError, with the reason in errno, unless a system call has `succeeded`.
void require_of_host(bool succeeded, std::string_view action);

}  // namespace tappet::nodes::launch
