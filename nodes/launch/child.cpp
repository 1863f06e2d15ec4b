#include "nodes/launch/child.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <netinet/in.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <system_error>

#include "base/error.hpp"

namespace tappet::nodes::launch {
namespace {

std::string path_of(int descriptor) { return fmt::format("/proc/self/fd/{}", descriptor); }

std::array<int, 2> open_pipe() {
  std::array<int, 2> ends{};
  require_of_host(::pipe2(ends.data(), O_CLOEXEC) == 0, "open a pipe");
  return ends;
}

/// Runs between fork and exec in a copy of a process with threads, so it may only make system calls.
[[noreturn]] void become(const char* program, char* const* arguments, const Handover& handover, pid_t parent,
                         int failures) {
  if (::prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && ::getppid() == parent) {
    ::setpgid(0, 0);
    sigset_t none{};
    sigemptyset(&none);
    ::pthread_sigmask(SIG_SETMASK, &none, nullptr);
    ::close_range(STDERR_FILENO + 1, ~0U, CLOSE_RANGE_CLOEXEC);
    for (const bus::Descriptor& kept : handover.descriptors()) ::fcntl(kept.number(), F_SETFD, 0);
    ::execv(program, arguments);
  }
  const int cause = errno;
  ::_exit(::write(failures, &cause, sizeof cause) < 0 ? 126 : 127);
}

}  // namespace

void require_of_host(bool succeeded, std::string_view action) {
  if (succeeded) return;
  const std::string cause = std::generic_category().message(errno);
  throw InputError(fmt::format("this host cannot {}: {}; raise its limits, or use fewer --nodes", action, cause));
}

int Handover::adopt(int descriptor) {
  require_of_host(descriptor >= 0, "open a file");
  return descriptors_.emplace_back(descriptor).number();
}

std::string Handover::file(std::string_view content) {
  const int memory = adopt(::memfd_create("tappet", MFD_CLOEXEC));
  require_of_host(::write(memory, content.data(), content.size()) == std::ssize(content), "keep a file in memory");
  return path_of(memory);
}

std::string Handover::key(const bus::Key& key) {
  const auto [reading, writing] = open_pipe();
  const bus::Descriptor writer(writing);
  adopt(reading);
  bus::write_key_file(path_of(writer.number()), key);
  return path_of(reading);
}

Child::Child(std::string program, std::vector<std::string> arguments, const Handover& handover)
    : program_(std::move(program)) {
  std::vector<char*> words(arguments.size() + 1);
  for (std::size_t index = 0; index < arguments.size(); ++index) words[index] = arguments[index].data();

  const auto [reading, writing] = open_pipe();
  starting_.emplace(reading);
  const bus::Descriptor writer(writing);
  const pid_t parent = ::getpid();
  id_ = ::fork();
  if (id_ == 0) become(program_.c_str(), words.data(), handover, parent, writer.number());
  require_of_host(id_ > 0, "start another process");
}

Child::~Child() {
  if (!status_) ::kill(id_, SIGKILL);
  reap(0);
}

void Child::await_start() {
  int cause = 0;
  const bool failed = starting_ && TEMP_FAILURE_RETRY(::read(starting_->number(), &cause, sizeof cause)) > 0;
  starting_.reset();
  if (failed) throw InputError({program_}, "cannot start this program: " + std::generic_category().message(cause));
}

void Child::signal(int number) {
  if (number == SIGSTOP) await_start();  // Stopped any sooner, it might not yet be bound to die with us.
  if (!status_) ::kill(id_, number);     // Once reaped, the id may be another process's.
}

void Child::reap(int options) {
  int status = 0;
  if (!status_ && TEMP_FAILURE_RETRY(::waitpid(id_, &status, options)) != 0) status_ = status;
}

std::optional<std::string> Child::ending() {
  reap(WNOHANG);
  if (!status_) return std::nullopt;
  return WIFSIGNALED(*status_) ? fmt::format("signal {}", WTERMSIG(*status_))
                               : fmt::format("exit status {}", WEXITSTATUS(*status_));
}

bool Child::succeeds() {
  reap(0);
  return status_ == 0;
}

ReservedPort::ReservedPort() : socket_(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  auto* generic = reinterpret_cast<sockaddr*>(&address);
  socklen_t size = sizeof address;
  const int shared = 1;  // Set after binding, so that the port is one that nobody else has reserved.
  require_of_host(::bind(socket_.number(), generic, size) == 0 &&
                      ::getsockname(socket_.number(), generic, &size) == 0 &&
                      ::setsockopt(socket_.number(), SOL_SOCKET, SO_REUSEADDR, &shared, sizeof shared) == 0,
                  "find a free port on loopback");
  number_ = ntohs(address.sin_port);
}

}  // namespace tappet::nodes::launch
