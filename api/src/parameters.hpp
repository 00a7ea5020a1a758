#pragma once

#include <memory>

#include "sojourn/study.hpp"
#include "study/input/document.hpp"

namespace sojourn::v1::detail {

struct ParametersData {
  /// It shares the ownership of its whole document.
  std::shared_ptr<const Node> node;

  static Parameters wrap(std::shared_ptr<const Node> node) {
    return Parameters(std::make_shared<const ParametersData>(ParametersData{std::move(node)}));
  }
  static Parameters wrap(Node node) { return wrap(std::make_shared<const Node>(std::move(node))); }
};

}  // namespace sojourn::v1::detail
