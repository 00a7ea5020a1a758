#include "api/src/parameters.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "study/output/formats.hpp"

namespace sojourn::v1 {
namespace {

const Node* child_named(const Node& node, std::string_view key) {
  if (node.kind == Node::Kind::table) return node.find(key);
  const auto item = std::ranges::find(node.children, key, &Node::name);
  return item == node.children.end() ? nullptr : &*item;
}

const Node& of_kind(const Node* node, Node::Kind kind, std::string_view what) {
  if (node->kind == kind) return *node;
  throw InputError(fmt::format("{}: '{}' is not {}", node->origin, node->key, what));
}

}  // namespace

Parameters Parameters::operator[](std::string_view key) const {
  const Node* child = child_named(*data_->node, key);
  if (child == nullptr) {
    throw InputError(fmt::format("{}: there is no '{}' here", data_->node->origin, key));
  }
  return detail::ParametersData::wrap(std::shared_ptr<const Node>(data_->node, child));
}

std::vector<Parameters> Parameters::items() const {
  std::vector<Parameters> items;
  for (const Node& item : of_kind(data_->node.get(), Node::Kind::list, "a list").children) {
    items.push_back(detail::ParametersData::wrap(std::shared_ptr<const Node>(data_->node, &item)));
  }
  return items;
}

bool Parameters::contains(std::string_view key) const {
  return child_named(*data_->node, key) != nullptr;
}

double Parameters::number() const {
  return of_kind(data_->node.get(), Node::Kind::number, "a number").number;
}

std::string Parameters::text() const {
  return of_kind(data_->node.get(), Node::Kind::text, "text").text;
}

std::string Parameters::json() const { return value_as_json(*data_->node); }

}  // namespace sojourn::v1
