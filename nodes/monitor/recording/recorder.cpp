#include "nodes/monitor/recording/recorder.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <condition_variable>
#include <cstdio>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>

#include "base/error.hpp"
#include "nodes/monitor/quiet_thread.hpp"
#include "nodes/monitor/recording/format.hpp"

namespace tappet::nodes::monitor {
namespace {

constexpr std::size_t most_waiting = 1200;
/// After a failure, so that a full disk is not asked in every round.
constexpr std::size_t rounds_between_attempts = 20;

[[noreturn]] void fail(const std::string& path, int error = errno) {
  throw InputError(fmt::format("cannot write {}: {}", path, std::generic_category().message(error)));
}

/// The files of one recording. Every call throws InputError on failure, and leaves only whole blocks behind.
class Files {
 public:
  Files(const Installation& installation, RecorderOptions options)
      : installation_(&installation), options_(std::move(options)), encoder_(installation) {
    open();
  }
  Files(const Files&) = delete;
  Files& operator=(const Files&) = delete;
  ~Files() { close(); }

  void append(const Moment& moment) {
    if (regular_ && size_ >= std::max(options_.largest_file, 4 * header_size_)) close();
    if (descriptor_ < 0) open();
    if (size_ == 0) {
      write(encode_header(*installation_));
      header_size_ = size_;
    }
    write(encoder_.encode(moment));
  }

 private:
  [[nodiscard]] std::string name_of(std::size_t age) const {
    return age == 0 ? options_.path : fmt::format("{}.{}", options_.path, age);
  }

  /// Whether a recording is there to be moved aside. Any other file is the user's, and must not be lost.
  static bool holds_recording(const std::string& path) {
    struct stat status{};
    if (::stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0) return false;
    std::string start(recording_magic.size(), ' ');
    const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) fail(path);
    const bool read = ::read(descriptor, start.data(), start.size()) > 0;
    ::close(descriptor);
    if (read && start == recording_magic) return true;
    throw InputError({path}, "this file is not a recording, and is left as it is; record under another name");
  }

  void rotate() const {
    std::size_t free = 0;
    while (holds_recording(name_of(free)) && free < options_.older_files) ++free;
    for (std::size_t age = free; age > 0; --age) {
      if (std::rename(name_of(age - 1).c_str(), name_of(age).c_str()) != 0) fail(name_of(age));
    }
  }

  void open() {
    rotate();
    // A pipe that nobody reads must fail rather than hang.
    descriptor_ = ::open(options_.path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_APPEND | O_CLOEXEC | O_NONBLOCK, 0666);
    struct stat status{};
    if (descriptor_ < 0 || ::fstat(descriptor_, &status) != 0 || ::fcntl(descriptor_, F_SETFL, O_APPEND) != 0)
      fail(options_.path);
    regular_ = S_ISREG(status.st_mode);
    size_ = 0;
    encoder_.start_afresh();
  }

  void close() {
    if (descriptor_ < 0) return;
    ::fdatasync(descriptor_);
    ::close(std::exchange(descriptor_, -1));
  }

  void write(std::string_view block) {
    for (std::string_view left = block; !left.empty();) {
      const ssize_t written = ::write(descriptor_, left.data(), left.size());
      if (written > 0) {
        left.remove_prefix(static_cast<std::size_t>(written));
        continue;
      }
      const int error = errno;
      encoder_.start_afresh();
      // Nothing may follow half a block; if it cannot be cut off, the next round begins a new file.
      if (regular_ && ::ftruncate(descriptor_, static_cast<off_t>(size_)) != 0) close();
      fail(options_.path, error);
    }
    size_ += block.size();
  }

  const Installation* installation_;
  RecorderOptions options_;
  RoundEncoder encoder_;
  int descriptor_ = -1;
  bool regular_ = true;
  std::size_t size_ = 0;
  std::size_t header_size_ = 0;  ///< However small the limit, a file is mostly rounds.
};

}  // namespace

class Recorder::Writer {
 public:
  Writer(const Installation& installation, const RecorderOptions& options) : files_(installation, options) {
    if (!options.waits_for_disk) thread_ = start_quiet_thread([this] { work(); });
  }

  ~Writer() {
    if (!thread_.joinable()) return;
    {
      const std::scoped_lock lock(mutex_);
      ending_ = true;
    }
    changed_.notify_all();
    thread_.join();
  }

  void record(std::shared_ptr<const Moment> moment) {
    if (!thread_.joinable()) {
      write(*moment);
      return;
    }
    const std::scoped_lock lock(mutex_);
    if (waiting_.size() < most_waiting) {
      waiting_.push_back(std::move(moment));
    } else {
      note_trouble("the disk is too slow");
    }
    changed_.notify_all();
  }

  void flush() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return waiting_.empty() && !writing_; });
  }

  [[nodiscard]] std::string trouble(bool first) const {
    const std::scoped_lock lock(mutex_);
    return first ? first_trouble_ : trouble_;
  }

 private:
  void work() {
    std::unique_lock lock(mutex_);
    while (!ending_ || !waiting_.empty()) {
      changed_.wait(lock, [&] { return ending_ || !waiting_.empty(); });
      const auto batch = std::exchange(waiting_, {});
      writing_ = true;
      lock.unlock();
      for (const auto& moment : batch) write(*moment);
      lock.lock();
      writing_ = false;
      changed_.notify_all();
    }
  }

  void write(const Moment& moment) {
    if (rounds_to_skip_ > 0) {
      --rounds_to_skip_;
      return;
    }
    try {
      if (moment.index == next_index_) {
        files_.append(moment);
      } else {
        files_.append(with_note_of_loss(moment));
      }
      next_index_ = moment.index + 1;
      const std::scoped_lock lock(mutex_);
      trouble_.clear();
    } catch (const InputError& error) {
      rounds_to_skip_ = rounds_between_attempts;
      const std::scoped_lock lock(mutex_);
      note_trouble(error.what());
    }
  }

  [[nodiscard]] Moment with_note_of_loss(Moment moment) const {
    moment.entries.push_back({Topic::alarm, fmt::format("{} rounds were not recorded", moment.index - next_index_)});
    return moment;
  }

  void note_trouble(const std::string& cause) {
    trouble_ = "rounds are not being recorded: " + cause;
    if (first_trouble_.empty()) first_trouble_ = cause;
  }

  // Only the writing thread uses these.
  Files files_;
  std::uint64_t next_index_ = 0;
  std::size_t rounds_to_skip_ = 0;

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<std::shared_ptr<const Moment>> waiting_;
  bool writing_ = false;
  bool ending_ = false;
  std::string trouble_;
  std::string first_trouble_;
  std::thread thread_;
};

Recorder::Recorder(const Installation& installation, const RecorderOptions& options)
    : writer_(std::make_unique<Writer>(installation, options)) {}
Recorder::~Recorder() = default;

void Recorder::record(std::shared_ptr<const Moment> moment) { writer_->record(std::move(moment)); }
void Recorder::flush() { writer_->flush(); }
std::string Recorder::trouble() const { return writer_->trouble(false); }
std::string Recorder::first_trouble() const { return writer_->trouble(true); }

}  // namespace tappet::nodes::monitor
