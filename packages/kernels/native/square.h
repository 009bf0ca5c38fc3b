// The leading rows and columns of a float64 matrix stored by rows.
#pragma once
#include "binding.h"

struct Square {
  size_t size, stride;
  double* values;

  explicit Square(const Value& matrix)
      : size(matrix.field("size").count(INT32_MAX)),
        stride(matrix.field("stride").count(INT32_MAX)) {
    auto all = matrix.field("values").array();
    require(stride >= size && size * stride <= all.size, "values", "is too short");
    values = all.data;
  }

  double* operator[](size_t row) const { return values + row * stride; }
};
