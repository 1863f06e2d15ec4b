#include "bus/keys.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sodium.h>
#include <sys/stat.h>

#include <cerrno>
#include <system_error>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/random.hpp"
#include "bus/descriptor.hpp"

namespace tappet::bus {
namespace {

constexpr std::string_view heading = "tappet-key 1\n";
constexpr std::size_t digit_count = 2 * sizeof(Key::secret);

[[noreturn]] void fail(const std::string& path, std::string_view action, int error) {
  throw InputError({path}, fmt::format("cannot {} the key file: {}", action, std::generic_category().message(error)));
}

void fill_from_entropy(void* target, std::size_t size) {
  ensure(sodium_init() >= 0, "libsodium starts");
  randombytes_buf(target, size);
}

}  // namespace

Key generate_key() {
  Key key;
  fill_from_entropy(key.secret.data(), key.secret.size());
  return key;
}

Key key_from_seed(std::uint64_t seed) {
  Random random(seed);
  Key key;
  for (unsigned char& byte : key.secret) byte = static_cast<unsigned char>(random.next());
  return key;
}

Incarnation generate_incarnation() {
  Incarnation incarnation{};
  fill_from_entropy(&incarnation, sizeof incarnation);
  return incarnation;
}

void write_key_file(const std::string& path, const Key& key) {
  std::array<char, digit_count + 1> digits{};
  sodium_bin2hex(digits.data(), digits.size(), key.secret.data(), key.secret.size());
  write_file(path, fmt::format("{}{}\n", heading, digits.data()), FileMode::secret);
}

Key read_key_file(const std::string& path) {
  const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  struct stat status{};
  if (!file.is_open() || ::fstat(file.number(), &status) != 0) fail(path, "open", errno);
  if (S_ISREG(status.st_mode) && (status.st_mode & (S_IRWXG | S_IRWXO)) != 0) {
    throw InputError({path}, "the key file is open to users other than its owner; restrict it with chmod 600");
  }
  std::array<char, 2 * (heading.size() + digit_count)> buffer{};
  const ssize_t size = ::read(file.number(), buffer.data(), buffer.size());
  if (size < 0) fail(path, "read", errno);

  std::string_view text(buffer.data(), static_cast<std::size_t>(size));
  if (text.ends_with('\n')) text.remove_suffix(1);
  Key key;
  if (!text.starts_with(heading) || text.size() != heading.size() + digit_count ||
      sodium_hex2bin(key.secret.data(), key.secret.size(), &text[heading.size()], digit_count, nullptr, nullptr,
                     nullptr) != 0) {
    throw InputError({path}, "this is not a Tappet key file of version 1; generate the deployment's keys again");
  }
  return key;
}

}  // namespace tappet::bus
