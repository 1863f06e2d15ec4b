#include "nodes/monitor/web/api.hpp"

#include <fmt/core.h>

#include <charconv>

#include "base/error.hpp"
#include "base/text.hpp"
#include "nodes/monitor/json.hpp"
#include "nodes/monitor/web/assets.hpp"
#include "nodes/monitor/web/views.hpp"
#include "statecharts/models.hpp"

namespace tappet::nodes::monitor {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t most_entries_at_once = 2000;
/// A state is sent at once when the picture changes; for moving trains, and as a sign of life, only this often.
constexpr auto train_beat = 90ms;
constexpr auto quiet_beat = 190ms;

Response failure(unsigned status, const std::string& reason) {
  Response response{.status = status, .body = text_of({{"error", reason}})};
  if (status == 401) response.headers["WWW-Authenticate"] = "Bearer";
  if (status == 429 || status == 503) response.headers["Retry-After"] = "1";
  return response;
}

template <class Number>
Number number_in(std::string_view text, int base = 10) {
  Number number{};
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number, base);
  if (error != std::errc{} || end != text.end()) throw InputError(in_quotes(text) + " is not a whole number");
  return number;
}

std::string percent_decoded(std::string_view text) {
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool escaped = text[at] == '%';
    plain.push_back(escaped ? static_cast<char>(number_in<unsigned char>(text.substr(at + 1, 2), 16)) : text[at]);
    if (escaped) at += 2;
  }
  return plain;
}

Response read_asset(const std::string& path) {
  const std::string name = path == "/" ? "index.html" : path.substr(std::min<std::size_t>(1, path.size()));
  const std::map<std::string, std::string> types{
      {"html", "text/html"}, {"css", "text/css"}, {"js", "text/javascript"}, {"svg", "image/svg+xml"}};
  for (const Asset& asset : panel_assets()) {
    if (asset.name == name)
      return {.type = types.at(name.substr(name.rfind('.') + 1)) + "; charset=utf-8",
              .body = std::string(asset.content)};
  }
  return failure(404, "there is nothing at " + in_quotes(path));
}

std::map<std::string, std::string> fields_in(const std::string& body) {
  const Json json = Json::parse(body, nullptr, false);
  if (!json.is_object())
    throw InputError(R"(the body is not a JSON object such as {"command": "set", "route": "A-1"})");
  std::map<std::string, std::string> fields;
  for (const auto& [name, value] : json.items()) {
    if (!value.is_string()) throw InputError(fmt::format("the field {} is not a string", in_quotes(name)));
    fields[name] = value;
  }
  return fields;
}

}  // namespace

class Api::Target {
 public:
  explicit Target(std::string_view target) : path_(percent_decoded(target.substr(0, target.find('?')))) {
    for (std::size_t mark = target.find('?'); mark != std::string_view::npos; mark = target.find('&')) {
      target.remove_prefix(mark + 1);
      const std::string_view pair = target.substr(0, target.find('&'));
      const std::size_t equals = pair.find('=');
      query_[std::string(pair.substr(0, equals))] = equals == std::string_view::npos ? "" : pair.substr(equals + 1);
    }
  }

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] std::optional<std::string> below(std::string_view folder) const {
    return path_.starts_with(folder) ? std::optional(path_.substr(folder.size())) : std::nullopt;
  }
  [[nodiscard]] std::optional<std::uint64_t> number(const std::string& name) const {
    const auto found = query_.find(name);
    return found == query_.end() ? std::nullopt : std::optional(number_in<std::uint64_t>(found->second));
  }

 private:
  std::string path_;
  std::map<std::string, std::string> query_;
};

/// Server-sent events. It says nothing while the monitor does not step, which is how a panel knows that it is stale.
class Api::EventStream {
 public:
  EventStream(Api& api, std::uint64_t after) : api_(&api), logged_(after) {}

  std::string operator()() {
    const std::shared_ptr<const Moment> moment = api_->feed_->latest();
    if (moment == nullptr || moment == sent_) return "";
    const std::vector<Entry> entries = api_->feed_->log(logged_, most_entries_at_once);
    const auto now = Gate::Clock::now();
    const bool news = sent_ == nullptr || moment->picture != sent_->picture || moment->notices != sent_->notices;
    if (!news && entries.empty() && now - sent_at_ < (moment->trains != sent_->trains ? train_beat : quiet_beat))
      return "";

    sent_ = moment;
    sent_at_ = now;
    std::string events = fmt::format("event: state\ndata: {}\n\n", api_->state_of(*moment));
    if (entries.empty()) return events;
    logged_ = entries.back().number;
    return events + fmt::format("event: log\ndata: {}\n\n", log_json(entries));
  }

 private:
  Api* api_;
  std::uint64_t logged_;
  std::shared_ptr<const Moment> sent_;
  Gate::Clock::time_point sent_at_;
};

Api::Api(const Installation& installation, Feed& feed, Access access)
    : installation_(&installation), feed_(&feed), gate_(std::move(access)) {}

Response Api::answer(const Request& request) {
  Response response = route(request);
  response.headers.insert({{"Cache-Control", "no-store"},
                           {"Content-Security-Policy", "default-src 'self'; base-uri 'none'; frame-ancestors 'none'"},
                           {"Cross-Origin-Resource-Policy", "same-origin"},
                           {"Referrer-Policy", "same-origin"},
                           {"X-Content-Type-Options", "nosniff"}});
  return response;
}

Response Api::route(const Request& request) {
  if (const auto refusal = gate_.judge(request, Gate::Clock::now())) return failure(refusal->status, refusal->reason);
  try {
    const Target target(request.target);
    const bool commands = target.path() == "/api/commands";
    if (commands && request.method == "POST") return command(request);
    if (!commands && (request.method == "GET" || request.method == "HEAD")) return read(target);
    Response response = failure(405, "commands are posted to /api/commands, and everything else is only read");
    response.headers["Allow"] = commands ? "POST" : "GET, HEAD";
    return response;
  } catch (const InputError& error) {
    return failure(400, error.what());
  }
}

Response Api::read(const Target& target) {
  const std::string& path = target.path();
  if (path == "/api/station") {
    if (station_.empty()) station_ = station_json(*installation_, feed_->powers());
    return {.body = station_};
  }
  if (path == "/api/events") {
    return {.type = "text/event-stream",
            .body = "retry: 500\n\n",
            .more = EventStream(*this, target.number("after").value_or(0))};
  }
  if (path == "/api/log")
    return {.body = log_json(feed_->log(target.number("after").value_or(0), most_entries_at_once))};
  if (const auto chart = target.below("/api/charts/")) return read_chart(*chart);
  if (const auto ticket = target.below("/api/commands/")) return read_receipt(*ticket);
  if (path == "/api/state" || path == "/api/bus" || path == "/metrics" || target.below("/api/objects/"))
    return read_moment(target);
  return read_asset(path);
}

Response Api::read_moment(const Target& target) {
  const auto index = target.number("at");
  const std::shared_ptr<const Moment> moment = index ? feed_->at(*index) : feed_->latest();
  if (moment == nullptr && index)
    return failure(404, "that round is not kept; only a recording can be read at an index");
  if (moment == nullptr) return failure(503, "the monitor has not yet joined the bus");

  if (const auto id = target.below("/api/objects/")) {
    const auto object = find_object(installation_->logic.model, *id);
    if (!object) return failure(404, "there is no object " + in_quotes(*id));
    return {.body = object_json(*installation_, *moment, *object)};
  }
  if (target.path() == "/metrics")
    return {.type = "text/plain; version=0.0.4; charset=utf-8", .body = metrics_text(*installation_, *moment)};
  return {.body = target.path() == "/api/bus" ? bus_json(*installation_, *moment) : state_of(*moment)};
}

// On another thread, or every open panel would go stale meanwhile.
Response Api::read_chart(const std::string& name) {
  const runtime::Chart* chart = statecharts::find_chart(name);
  if (chart == nullptr) return failure(404, "there is no chart " + in_quotes(name));
  std::shared_future<std::string>& made = charts_[name];
  if (!made.valid()) made = std::async(std::launch::async, [chart] { return chart_json(*chart); });
  if (made.wait_for(20ms) != std::future_status::ready) return failure(503, "the chart is being worked out; ask again");
  return {.body = made.get()};
}

Response Api::read_receipt(const std::string& ticket) const {
  const auto receipt = feed_->receipt(Ticket{number_in<std::uint64_t>(ticket)});
  if (!receipt) return failure(404, "there is no recent command with that ticket");
  constexpr std::array results{"pending", "done", "refused", "expired"};
  return {.body = text_of({{"result", results[index_of(receipt->progress)]}, {"message", receipt->message}})};
}

Response Api::command(const Request& request) {
  if (!feed_->powers().commands) return failure(409, "a recording takes no commands");
  const Ticket ticket = feed_->submit(parse_instruction(*installation_, fields_in(request.body)));
  if (ticket == Ticket::none) return failure(503, "too many commands are waiting for the monitor");
  return {.status = 202,
          .body = text_of({{"ticket", index_of(ticket)}}),
          .headers{{"Location", fmt::format("/api/commands/{}", index_of(ticket))}}};
}

const std::string& Api::state_of(const Moment& moment) {
  if (moment.index != state_index_) state_ = state_json(*installation_, moment);
  state_index_ = moment.index;
  return state_;
}

}  // namespace tappet::nodes::monitor
