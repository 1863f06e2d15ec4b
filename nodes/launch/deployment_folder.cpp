// Writes a deployment: into a draft beside its place, which one rename then makes the real thing.

#include <fmt/core.h>
#include <link.h>
#include <sys/auxv.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>

#include "base/error.hpp"
#include "base/files.hpp"
#include "nodes/launch/child.hpp"
#include "nodes/launch/recipes.hpp"
#include "nodes/launch/slice_file.hpp"
#include "nodes/monitor/web/gate.hpp"

namespace tappet::nodes::launch {
namespace {

namespace fs = std::filesystem;

// Whatever the umask, a container's user must be able to read these. The folder around them is private.
constexpr fs::perms readable{0644};
constexpr fs::perms runnable{0755};
constexpr const char* strip_program = "/usr/bin/strip";

void require_of(const fs::path& path, bool succeeded, const char* action) {
  if (!succeeded) throw fs::filesystem_error(action, path, std::error_code(errno, std::generic_category()));
}

class Draft {
 public:
  explicit Draft(const fs::path& place) {
    std::string pattern = place.parent_path() / ".tappet-draft-XXXXXX";
    require_of(place, ::mkdtemp(pattern.data()) != nullptr, "mkdtemp");
    path_ = pattern;
  }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  [[nodiscard]] const fs::path& path() const { return path_; }

  /// The path for a new file, in folders that now exist.
  [[nodiscard]] fs::path place(const fs::path& name) const {
    fs::path folder = path_;
    for (const fs::path& part : name.parent_path()) {
      folder /= part;
      if (fs::create_directory(folder)) fs::permissions(folder, runnable);
    }
    return path_ / name;
  }

  void write(const fs::path& name, std::string_view content, fs::perms mode = readable) const {
    write_file(place(name), content);
    fs::permissions(path_ / name, mode);
  }

  void copy(const fs::path& source, const fs::path& name) const {
    fs::copy_file(source, place(name));
    fs::permissions(path_ / name, runnable);
  }

 private:
  fs::path path_;
};

struct LoadedFiles {
  std::string loader;
  std::vector<fs::path> libraries;
};

/// What the running program needs is exactly what has been loaded for it.
LoadedFiles loaded_files() {
  LoadedFiles files;
  const auto note = [](dl_phdr_info* object, std::size_t /*size*/, void* found) {
    const std::string name = object->dlpi_name;
    if (name.find('/') == std::string::npos) return 0;  // The program itself, or the kernel's vDSO.
    if (object->dlpi_addr == ::getauxval(AT_BASE)) {
      static_cast<LoadedFiles*>(found)->loader = name;
    } else {
      static_cast<LoadedFiles*>(found)->libraries.emplace_back(name);
    }
    return 0;
  };
  ::dl_iterate_phdr(note, &files);
  if (files.loader.empty()) throw InputError("run `tappet deploy` directly, not through a dynamic loader");
  return files;
}

void write_image(const Draft& draft, const Deployment& deployment, const LoadedFiles& files) {
  const fs::path root = "image/root";
  draft.write("image/Dockerfile", dockerfile(deployment));
  draft.write("image/data/.keep", "");
  draft.copy(this_program, root / "tappet");
  if (fs::exists(strip_program) && !Child(strip_program, {"strip", draft.path() / root / "tappet"}).succeeds())
    throw InputError({strip_program}, "this could not strip the copy of the program; is the disk full?");
  draft.copy(files.loader, root / fs::path(files.loader).relative_path());
  for (const fs::path& library : files.libraries) draft.copy(library, root / "libraries" / library.filename());
}

void write_keys(const Draft& draft, const Deployment& deployment) {
  const fs::path keys = draft.path() / "keys";
  fs::create_directory(keys);
  fs::permissions(keys, fs::perms::owner_all);
  for (const char* name : {admission_key_file, frame_key_file, field_key_file})
    bus::write_key_file(keys / name, bus::generate_key());

  write_file(keys / panel_token_file, monitor::generate_token() + '\n', FileMode::secret);

  if (::geteuid() == deployment.user) return;
  for (const fs::directory_entry& key : fs::directory_iterator(keys))
    require_of(key, ::chown(key.path().c_str(), deployment.user, deployment.group) == 0, "chown");
}

void write_contents(const Draft& draft, const Installation& installation, const Deployment& deployment) {
  for (const Service& service : deployment.services) {
    if (service.role == Role::coupler_a) draft.write(service.file, encode_slice(installation.schedule, nullptr));
    if (service.role == Role::controller)
      draft.write(service.file, encode_slice(installation.schedule, &installation.controllers[service.node]));
  }
  const LoadedFiles files = loaded_files();
  write_image(draft, deployment, files);
  write_keys(draft, deployment);
  draft.write(".env", fmt::format("COMPOSE_PROJECT_NAME={}\n", deployment.options.name));
  draft.write(".gitignore", "/keys/\n");
  draft.write("compose.yaml", compose_file(deployment));
  draft.write("stack.yaml", stack_file(deployment));
  draft.write("start", start_script(deployment, files.loader), runnable);
}

}  // namespace

void write_deployment(const Installation& installation, const Deployment& deployment, const std::string& station,
                      const std::string& folder) {
  if (folder.empty()) throw InputError("--out is empty; name a new folder");
  try {
    fs::path place = fs::weakly_canonical(fs::absolute(folder));
    if (!place.has_filename()) place = place.parent_path();
    if (fs::exists(place) && (!fs::is_directory(place) || !fs::is_empty(place))) {
      throw InputError({folder},
                       "this exists, and a deployment never replaces files or keys; name a new folder, or "
                       "take the old deployment down and remove it");
    }
    if (fs::exists(place) && fs::equivalent(place, "."))
      throw InputError({folder}, "this is the current folder; name a new one inside it");
    fs::create_directories(place.parent_path());
    const Draft draft(place);
    draft.write("station.yaml", station);
    write_contents(draft, installation, deployment);
    fs::rename(draft.path(), place);  // Fails, rather than replace a folder that has been filled meanwhile.
  } catch (const fs::filesystem_error& error) {
    throw InputError({folder}, "cannot write the deployment: " + error.code().message());
  }
}

}  // namespace tappet::nodes::launch
