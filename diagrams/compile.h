// Turns a whole model into one diagram.
#pragma once

#include "absl/status/statusor.h"

#include "espalier/core/limits.h"
#include "espalier/diagrams/model.h"
#include "espalier/diagrams/options.h"

namespace espalier {

// A model with the same variables, solutions, objective and costs whose only constraint is a
// DiagramConstraint. Its scope holds, once each, the variables that some constraint mentions or
// that can leave the objective undefined, and each layer has its variable's domain. A model that is
// in that form already is converted only as far as `options` ask.
absl::StatusOr<Model> Compile(const Model& model, const DiagramOptions& options = {},
                              const Limits& limits = {});

}  // namespace espalier
