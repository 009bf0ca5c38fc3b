// Checked access to a call's arguments. Every pointer that a loop uses comes from here.
#pragma once
#include <node_api.h>

#include <cstddef>
#include <cstdint>
#include <exception>
#include <stdexcept>
#include <string>
#include <type_traits>

[[noreturn]] __attribute__((noinline, cold)) inline void refuse(const char* name, const char* why) {
  throw std::range_error(std::string(name) + " " + why);
}

inline void require(bool holds, const char* name, const char* why) {
  if (__builtin_expect(!holds, 0)) refuse(name, why);
}

// An index read from a caller's array, checked at the moment of use: another thread may be
// writing that array, so an earlier check would prove nothing.
inline size_t checked(uint32_t index, size_t bound) {
  require(index < bound, "an index", "is out of range");
  return index;
}

template <class T>
struct Span {
  T* data = nullptr;
  size_t size = 0;
  T& operator[](size_t i) const { return data[i]; }
  explicit operator bool() const { return data != nullptr; }
};

template <class T>
constexpr napi_typedarray_type arrayType() {
  if constexpr (std::is_same_v<T, double>) return napi_float64_array;
  if constexpr (std::is_same_v<T, float>) return napi_float32_array;
  if constexpr (std::is_same_v<T, int32_t>) return napi_int32_array;
  if constexpr (std::is_same_v<T, uint32_t>) return napi_uint32_array;
  if constexpr (std::is_same_v<T, int8_t>) return napi_int8_array;
  return napi_uint8_array;
}

class Value {
 public:
  Value(napi_env env, napi_value value, const char* name) : env(env), value(value), name(name) {}

  bool absent() const {
    napi_valuetype type;
    return napi_typeof(env, value, &type) == napi_ok && type == napi_undefined;
  }

  double number() const {
    double result;
    require(napi_get_value_double(env, value, &result) == napi_ok, name, "must be a number");
    return result;
  }

  // A whole number from 0 to `most`.
  size_t count(size_t most = UINT32_MAX) const {
    double result = number();
    require(result >= 0 && result <= double(most) && result == double(size_t(result)), name,
            "is out of range");
    return size_t(result);
  }

  bool flag() const {
    bool result;
    require(napi_get_value_bool(env, value, &result) == napi_ok, name, "must be a boolean");
    return result;
  }

  Value field(const char* key) const {
    napi_value result;
    require(napi_get_named_property(env, value, key, &result) == napi_ok, name,
            "must be an object");
    return {env, result, key};
  }

  template <class T>
  bool holds() const {
    napi_typedarray_type type;
    return napi_get_typedarray_info(env, value, &type, nullptr, nullptr, nullptr, nullptr) ==
               napi_ok &&
           type == arrayType<T>();
  }

  template <class T = double>
  Span<T> array() const {
    napi_typedarray_type type;
    size_t size;
    void* data;
    napi_status status = napi_get_typedarray_info(env, value, &type, &size, &data, nullptr, nullptr);
    require(status == napi_ok && type == arrayType<T>(), name, "has the wrong array type");
    // An empty array may have no address, and must not pass for an absent one.
    static T nothing;
    return {size ? static_cast<T*>(data) : &nothing, size};
  }

  template <class T = double>
  Span<T> array(size_t size) const {
    Span<T> result = array<T>();
    require(result.size == size, name, "has the wrong length");
    return result;
  }

  template <class T = double>
  Span<T> optional(size_t size) const {
    return absent() ? Span<T>{} : array<T>(size);
  }

 private:
  napi_env env;
  napi_value value;
  const char* name;
};

class Call {
 public:
  Call(napi_env env, napi_callback_info info) : env(env) {
    size_t count = capacity;
    napi_get_cb_info(env, info, &count, values, nullptr, nullptr);
  }

  // The next argument. Read them in separate statements: C++ does not order a call's operands.
  Value next(const char* name) { return {env, values[position++], name}; }

 private:
  static constexpr size_t capacity = 10;
  napi_env env;
  napi_value values[capacity];
  size_t position = 0;
};

class Exports {
 public:
  Exports(napi_env env, napi_value object) : env(env), object(object) {}

  // Exports `kernel`, a function of a Call that returns a double or nothing.
  template <auto kernel>
  void add(const char* name) {
    add(name, invoke<kernel>);
  }

  void add(const char* name, napi_callback callback) {
    napi_value function;
    napi_create_function(env, name, NAPI_AUTO_LENGTH, callback, nullptr, &function);
    napi_set_named_property(env, object, name, function);
  }

 private:
  template <auto kernel>
  static napi_value invoke(napi_env env, napi_callback_info info) {
    napi_value result = nullptr;
    try {
      Call call(env, info);
      if constexpr (std::is_void_v<decltype(kernel(call))>) {
        kernel(call);
      } else {
        napi_create_double(env, kernel(call), &result);
      }
    } catch (const std::exception& error) {
      napi_throw_range_error(env, nullptr, error.what());
    }
    return result;
  }

  napi_env env;
  napi_value object;
};
