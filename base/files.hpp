#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace tappet {

/// The bytes of a file or pipe. Throws InputError if it cannot be read, or is longer than `most_bytes`.
[[nodiscard]] std::string read_file(const std::string& path, std::size_t most_bytes);

/// Permissions of a written file, before the umask.
enum class FileMode : std::uint16_t { ordinary = 0666, secret = 0600, executable = 0777 };

/// Replaces a file durably and as a whole: after a failure or a power cut it holds either its old or its new content.
/// A link is followed, and a device or pipe is written in place. Throws InputError.
void write_file(const std::string& path, std::string_view content, FileMode mode = FileMode::ordinary);

/// Whether both paths exist and lead to one file, so that writing one would destroy the other.
[[nodiscard]] bool same_file(const std::string& one, const std::string& other);

}  // namespace tappet
