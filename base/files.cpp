#include "base/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <climits>
#include <cstdlib>
#include <system_error>

#include "base/error.hpp"

namespace tappet {
namespace {

class OpenFile {
 public:
  OpenFile(const std::string& path, int flags, mode_t mode = 0)
      : descriptor_(::open(path.c_str(), flags | O_CLOEXEC, mode)) {}
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;
  ~OpenFile() {
    if (is_open()) ::close(descriptor_);
  }

  [[nodiscard]] bool is_open() const { return descriptor_ >= 0; }
  [[nodiscard]] int descriptor() const { return descriptor_; }

  [[nodiscard]] bool write(std::string_view content) const {
    while (!content.empty()) {
      const ssize_t count = ::write(descriptor_, content.data(), content.size());
      if (count < 0 && errno != EINTR) return false;
      if (count > 0) content.remove_prefix(static_cast<std::size_t>(count));
    }
    return true;
  }

 private:
  int descriptor_;
};

[[noreturn]] void cannot(std::string_view action, const std::string& path, int cause = errno) {
  throw InputError({path}, fmt::format("cannot {} this file: {}", action, std::generic_category().message(cause)));
}

std::string behind_links(const std::string& path) {
  std::array<char, PATH_MAX> resolved{};
  return ::realpath(path.c_str(), resolved.data()) != nullptr ? resolved.data() : path;
}

}  // namespace

std::string read_file(const std::string& path, std::size_t most_bytes) {
  const OpenFile file(path, O_RDONLY);
  if (!file.is_open()) cannot("read", path);
  std::string bytes;
  std::array<char, 1U << 16U> block{};
  while (bytes.size() <= most_bytes) {
    const ssize_t count = ::read(file.descriptor(), block.data(), block.size());
    if (count == 0) return bytes;
    if (count < 0 && errno != EINTR) cannot("read", path);
    if (count > 0) bytes.append(block.data(), static_cast<std::size_t>(count));
  }
  constexpr double mebibyte = 1U << 20U;
  throw InputError({path}, fmt::format("the file is larger than the limit of {:g} MiB; is it the right one?",
                                       static_cast<double>(most_bytes) / mebibyte));
}

void write_file(const std::string& path, std::string_view content, FileMode mode) {
  struct stat old{};
  const bool exists = ::stat(path.c_str(), &old) == 0;
  if (exists && !S_ISREG(old.st_mode)) {
    const OpenFile device(path, O_WRONLY);
    if (!device.is_open() || !device.write(content)) cannot("write", path);
    return;
  }

  const std::string target = behind_links(path);
  const std::string folder = target.substr(0, target.rfind('/') + 1);
  const std::string draft = fmt::format("{}.tappet-{}.part", folder, ::gettid());
  ::unlink(draft.c_str());  // Left by a killed process that had this id.
  const OpenFile file(draft, O_WRONLY | O_CREAT | O_EXCL, static_cast<mode_t>(mode));
  if (!file.is_open()) cannot("write", path);
  if (exists && mode == FileMode::ordinary) ::fchmod(file.descriptor(), old.st_mode & ACCESSPERMS);
  if (!file.write(content) || ::fsync(file.descriptor()) != 0 || ::rename(draft.c_str(), target.c_str()) != 0) {
    const int cause = errno;
    ::unlink(draft.c_str());
    cannot("write", path, cause);
  }
  const OpenFile directory(folder + ".", O_RDONLY | O_DIRECTORY);
  if (directory.is_open()) ::fsync(directory.descriptor());
}

bool same_file(const std::string& one, const std::string& other) {
  struct stat first{};
  struct stat second{};
  return ::stat(one.c_str(), &first) == 0 && ::stat(other.c_str(), &second) == 0 && first.st_dev == second.st_dev &&
         first.st_ino == second.st_ino;
}

}  // namespace tappet
