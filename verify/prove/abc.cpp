#include "verify/prove/abc.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/text.hpp"

namespace tappet::verify::prove {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t longest_reply = std::size_t{64} << 20U;

std::string environment(const char* name) {
  const char* value = secure_getenv(name);
  return value != nullptr ? value : "";
}

bool is_program(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored) && access(path.c_str(), X_OK) == 0;
}

std::string find_program() {
  if (const std::string chosen = environment("TAPPET_ABC"); !chosen.empty()) {
    if (is_program(chosen)) return fs::absolute(chosen);
    throw InputError(fmt::format("TAPPET_ABC is {}, which is not a program; give the path of ABC", in_quotes(chosen)));
  }
  for (const char* name : {"berkeley-abc", "abc"}) {
    std::istringstream folders(environment("PATH"));
    for (std::string folder; std::getline(folders, folder, ':');) {
      if (is_program(fs::path(folder) / name)) return fs::absolute(fs::path(folder) / name);
    }
  }
  throw InputError(
      "proofs need the model checker ABC, which is not on the PATH; install it with "
      "\"sudo apt-get install berkeley-abc\", or set TAPPET_ABC to the program");
}

/// ABC works in here, so that its script names no path that would need quoting.
class ScratchFolder {
 public:
  ScratchFolder() {
    const std::string parent = environment("TMPDIR").empty() ? "/tmp" : environment("TMPDIR");
    path_ = parent + "/tappet-prove-XXXXXX";
    if (mkdtemp(path_.data()) == nullptr) {
      throw InputError(fmt::format("cannot make a folder in {}; set TMPDIR to one that can be written", parent));
    }
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  std::string path_;
};

/// Returns the status that waitpid gives. All that the program prints goes to the file "log".
int run_program(std::string program, std::string script, const std::string& folder, std::chrono::seconds limit) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "log", O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  std::string no_startup_file = "-s";
  std::string quiet_script = "-q";
  const std::array<char*, 5> arguments{program.data(), no_startup_file.data(), quiet_script.data(), script.data()};
  pid_t child = 0;
  const int error = posix_spawn(&child, program.c_str(), &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw InputError(fmt::format("cannot run {}: {}", program, std::generic_category().message(error)));

  // ABC looks at its own limit only now and then. This one also ends it if Tappet is killed first.
  const auto seconds = static_cast<rlim_t>((2 * limit.count()) + 2);
  const rlimit most{seconds, seconds};
  prlimit(child, RLIMIT_CPU, &most, nullptr);

  int status = 0;
  while (waitpid(child, &status, 0) < 0) ensure(errno == EINTR, "a child can be waited for");
  return status;
}

/// AIGER's form of a run: a line for the latches, and then one for the inputs of each round.
std::vector<std::vector<bool>> read_run(const std::string& path) {
  std::vector<std::vector<bool>> rounds;
  std::ifstream file(path);
  std::string line;
  std::getline(file, line);
  while (std::getline(file, line)) {
    line = line.substr(0, line.find_first_not_of("01"));
    if (line.empty()) continue;
    rounds.emplace_back();
    for (const char digit : line) rounds.back().push_back(digit == '1');
  }
  return rounds;
}

}  // namespace

Abc::Abc(std::chrono::seconds limit) : program_(find_program()), limit_(limit) {}

Answer Abc::prove(const std::string& aiger) const {
  return run(aiger, fmt::format("dc2; pdr -y -T {}", limit_.count()));
}

Answer Abc::search(const std::string& aiger, std::uint32_t rounds) const {
  Answer answer = run(aiger, fmt::format("scleanup; dc2; bmc3 -F {} -T {}; write_cex -a run", rounds, limit_.count()));
  if (answer.kind == Answer::Kind::never) answer = {.rounds_searched = rounds};
  return answer;
}

Answer Abc::run(const std::string& aiger, const std::string& script) const {
  const ScratchFolder folder;
  if (!(std::ofstream(folder.path() + "/circuit.aig", std::ios::binary) << aiger << std::flush)) {
    throw InputError(fmt::format("cannot write in {}; free some space, or set TMPDIR", folder.path()));
  }
  const int status = run_program(program_, "read_aiger circuit.aig; " + script, folder.path(), limit_);
  if (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL) return {};

  const std::string log = read_file(folder.path() + "/log", longest_reply);
  const auto says = [&](std::string_view words) { return log.find(words) != std::string::npos; };
  if (status == 0) {
    if (says("was asserted in frame")) return {Answer::Kind::reachable, read_run(folder.path() + "/run")};
    // ABC checks the invariant that it found with a fresh solver, and that check is the proof.
    if (says("Property proved") && says("was successful")) return {Answer::Kind::never};
    if (says("Explored all reachable states")) return {Answer::Kind::never};
    constexpr std::string_view searched = "No output asserted in ";
    if (says(searched)) {
      Answer answer;
      std::istringstream(log.substr(log.find(searched) + searched.size())) >> answer.rounds_searched;
      return answer;
    }
    if (says("Property UNDECIDED") || says("Reached timeout")) return {};
  }
  return {.failure = fmt::format("ABC failed, saying {}", in_quotes(trimmed(log)))};
}

}  // namespace tappet::verify::prove
