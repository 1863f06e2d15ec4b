#pragma once

// Turns the changes on the bus into lines for the log.

#include <vector>

#include "nodes/installation.hpp"
#include "nodes/monitor/moment.hpp"

namespace tappet::nodes::monitor {

class Chronicle {
 public:
  /// The installation must outlive the chronicle.
  explicit Chronicle(const Installation& installation);

  void tell(const runtime::Picture& before, const runtime::Picture& now, std::vector<Entry>& entries);
  static void tell(const BusReport& before, const BusReport& now, std::vector<Entry>& entries);

 private:
  void tell_of_silence(const runtime::Picture& before, const runtime::Picture& now, std::vector<Entry>& entries);
  void tell_of_orders(const runtime::Picture& before, const runtime::Picture& now, std::vector<Entry>& entries) const;
  void tell_of_routes(const runtime::Picture& before, const runtime::Picture& now, std::vector<Entry>& entries) const;

  const Installation* installation_;
  Indexed<ObjectId, bool> ever_heard_;
};

}  // namespace tappet::nodes::monitor
