#include "base/files.hpp"

#include <doctest/doctest.h>
#include <unistd.h>

#include <filesystem>
#include <ostream>

#include "base/error.hpp"

using namespace tappet;
namespace fs = std::filesystem;

namespace {

struct ScratchFolder {
  ScratchFolder() { fs::create_directory(folder); }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(folder, ignored);
  }

  fs::path folder = fs::temp_directory_path() / ("tappet-files-" + std::to_string(::getpid()));
  std::string file = folder / "file";
};

}  // namespace

TEST_CASE_FIXTURE(ScratchFolder, "a file is replaced whole, through a link, and leaves no draft behind") {
  write_file(file, "old and longer");
  fs::create_symlink(file, folder / "link");
  write_file(folder / "link", "new");
  CHECK(read_file(file, 3) == "new");
  CHECK(same_file(file, folder / "link"));
  CHECK(std::distance(fs::directory_iterator(folder), {}) == 2);
}

TEST_CASE_FIXTURE(ScratchFolder, "a secret is for its owner alone, even where an open file was before") {
  write_file(file, "open");
  write_file(file, "key", FileMode::secret);
  CHECK((fs::status(file).permissions() == (fs::perms::owner_read | fs::perms::owner_write)));
}

TEST_CASE_FIXTURE(ScratchFolder, "a file that is missing, too long or a folder is refused") {
  CHECK_THROWS_AS((void)read_file(file, 10), InputError);
  write_file(file, "four");
  CHECK_THROWS_AS((void)read_file(file, 3), InputError);
  CHECK_THROWS_AS((void)read_file(folder, 10), InputError);
  CHECK_THROWS_AS(write_file(folder, "text"), InputError);
  CHECK_THROWS_AS(write_file(folder / "missing" / "file", "text"), InputError);
}
