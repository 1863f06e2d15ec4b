#include "runtime/picture.hpp"

#include <algorithm>

#include "base/bytes.hpp"
#include "base/error.hpp"

namespace tappet::runtime {
namespace {

/// Registers read each other in circles, so the search for reasons stops this many wires deep.
constexpr int deepest_wire = 4;

/// Meanings are worded "X is Y", "X has Y" or "X can Y", which makes their opposites easy to word.
std::string opposite_of(std::string meaning) {
  std::size_t first = std::string::npos;
  for (const std::string_view verb : {" is ", " are ", " has ", " have ", " can "}) {
    first = std::min(first, meaning.find(verb));
  }
  if (first == std::string::npos) return "it is not so that " + meaning;
  const std::size_t after = meaning.find(' ', first + 1);
  if (meaning.compare(after, 5, " not ") == 0) return meaning.erase(after, 4);
  return meaning.insert(after, meaning.compare(first, 5, " can ") == 0 ? "not" : " not");
}

std::string words_for(const Model& model, Term literal) {
  const std::string& meaning = model.variables[literal.variable()].meaning;
  return literal.negated() ? opposite_of(meaning) : meaning;
}

}  // namespace

Picture::Picture(const Model& model) : model_(&model) {
  for (const Object& object : model.objects) bytes_.resize(object.image_start + object.image_size);
}

void Picture::show(ObjectId object, std::span<const std::byte> image) {
  const auto shown = std::span(bytes_).subspan(model_->objects[object].image_start, model_->objects[object].image_size);
  if (image.empty()) {
    if (!silent(object)) ++revision_;
    std::ranges::fill(shown, std::byte{});
    return;
  }
  ensure(image.size() == shown.size(), "an image has its object's size");
  if (same_bytes(image, shown)) return;
  copy_bytes(image, shown);
  ++revision_;
}

std::span<const std::byte> Picture::image(ObjectId object) const {
  return bytes().subspan(model_->objects[object].image_start, model_->objects[object].image_size);
}

bool Picture::holds(Term term) const {
  return model_->conditions.holds(term, [this](VariableId variable) { return value(variable); });
}

std::vector<std::string> Picture::why_not(Term term) const {
  std::vector<std::string> reasons;
  add_reasons(term, 0, reasons);
  return reasons;
}

void Picture::add_reasons(Term term, int depth, std::vector<std::string>& reasons) const {
  if (holds(term)) return;
  if (term.is_gate()) {
    for (const Term part : model_->conditions.terms(term.gate())) {
      add_reasons(part.negated_if(term.negated()), depth, reasons);
    }
    return;
  }

  const Variable& variable = model_->variables[term.variable()];
  const bool heard = !silent(variable.object);
  if (heard && variable.writer && model_->cells[*variable.writer].kind == CellKind::wire && depth < deepest_wire) {
    // The writer judged by its own view a round ago; if that no longer explains it, the wire itself is the reason.
    const Term input = model_->cells[*variable.writer].inputs.front().negated_if(term.negated());
    if (!holds(input) && input != Term::never()) {
      add_reasons(input, depth + 1, reasons);
      return;
    }
  }
  std::string reason = heard ? words_for(*model_, !term) : model_->objects[variable.object].id + " is silent";
  if (std::ranges::find(reasons, reason) == reasons.end()) reasons.push_back(std::move(reason));
}

std::string describe(const Model& model, Term term) {
  if (!term.is_gate()) return words_for(model, term);
  if (model.conditions.terms(term.gate()).empty()) return term.negated() ? "never" : "always";
  std::string text;
  for (const Term part : model.conditions.terms(term.gate())) {
    if (!text.empty()) text += term.negated() ? " or " : " and ";
    const std::string words = describe(model, part.negated_if(term.negated()));
    text += part.is_gate() ? "(" + words + ")" : words;
  }
  return text;
}

}  // namespace tappet::runtime
