#include "engine/io/label_builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <set>
#include <utility>

#include "engine/io/byte_source.hpp"
#include "engine/io/fields.hpp"
#include "engine/io/name_forms.hpp"

namespace sojourn::io {
namespace {

bool marks_the_start(const Label& label) { return lower_case(label.name) == "init"; }

}  // namespace

std::size_t LabelBuilder::declare(std::string_view name) {
  const auto [found, is_new] = numbers_.try_emplace(canonical_name(name), labels_.size());
  if (!is_new) return found->second;
  labels_.push_back({std::string(name)});
  bytes_ += 2 * (sizeof(Label) + name.size());
  return labels_.size() - 1;
}

std::size_t LabelBuilder::number_of(std::string_view name) const {
  const auto found = numbers_.find(canonical_name(name));
  if (found == numbers_.end()) throw Damage(fmt::format("label {} is not declared", shown(name)));
  return found->second;
}

void LabelBuilder::mark(std::size_t label, StateIndex state) {
  if (!kept_.holds(state) && !marks_the_start(labels_[label])) return;
  labels_[label].states.push_back(state);
  bytes_ += sizeof(StateIndex);
}

void LabelBuilder::finish(Chain& chain) && {
  std::set<std::string> known;
  for (const Label& label : chain.labels) known.insert(canonical_name(label.name));
  std::erase_if(labels_,
                [&](const Label& label) { return known.contains(canonical_name(label.name)); });
  for (Label& label : labels_) {
    std::ranges::sort(label.states);
    label.states.erase(std::unique(label.states.begin(), label.states.end()), label.states.end());
  }
  std::ranges::move(labels_, std::back_inserter(chain.labels));
  const auto initial = std::ranges::find_if(chain.labels, [](const Label& label) {
    return marks_the_start(label) && !label.states.empty();
  });
  if (initial == chain.labels.end()) return;
  chain.has_own_start = true;
  chain.start.clear();
  for (const StateIndex state : initial->states) chain.start.push_back({state, 1});
}

}  // namespace sojourn::io
