#pragma once

// Writes moments to a file, on a thread of its own, so that a slow or full disk costs rounds of the recording and
// never a round of the bus. Each round is handed to the kernel as it comes, and so outlives a killed process.

#include <memory>
#include <string>

#include "nodes/installation.hpp"
#include "nodes/monitor/moment.hpp"

namespace tappet::nodes::monitor {

inline constexpr std::size_t largest_recording = std::size_t{1} << 30U;

struct RecorderOptions {
  std::string path;
  std::size_t largest_file = std::size_t{64} << 20U;  ///< Beyond this the file becomes PATH.1, that PATH.2, and so on.
  std::size_t older_files = 7;
  bool waits_for_disk = false;  ///< For virtual time, in which waiting does no harm.
};

class Recorder {
 public:
  /// A recording that is at the path already is rotated. Throws InputError if some other file is there, or none can be
  /// made. The installation must outlive the recorder.
  Recorder(const Installation& installation, const RecorderOptions& options);
  ~Recorder();

  void record(std::shared_ptr<const Moment> moment);
  /// Returns when everything so far has been written or lost.
  void flush();

  /// Why rounds are being lost now; empty if none are.
  [[nodiscard]] std::string trouble() const;
  [[nodiscard]] std::string first_trouble() const;

 private:
  class Writer;
  std::unique_ptr<Writer> writer_;
};

}  // namespace tappet::nodes::monitor
