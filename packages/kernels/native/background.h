// Runs a kernel on a thread of Node's pool, for a caller that has other work meanwhile.
#pragma once
#include <functional>
#include <memory>
#include <vector>

#include "binding.h"

// What is left of a kernel once its arguments are read. It must not touch JavaScript.
using Work = std::function<double()>;

class Background {
 public:
  // Exports a function that promises the result of the work that `bind` makes of a Call.
  template <auto bind>
  static void add(Exports& exports, const char* name) {
    exports.add(name, start<bind>);
  }

 private:
  struct Job {
    Work work;
    // They keep the arrays from being collected.
    std::vector<napi_ref> arguments;
    napi_deferred promise;
    napi_async_work handle;
    double result = 0;
    std::string failure;
  };

  template <auto bind>
  static napi_value start(napi_env env, napi_callback_info info) {
    auto job = std::make_unique<Job>();
    try {
      Call call(env, info);
      job->work = bind(call);
    } catch (const std::exception& error) {
      job->failure = error.what();
    }
    size_t count = 0;
    napi_get_cb_info(env, info, &count, nullptr, nullptr, nullptr);
    std::vector<napi_value> values(count);
    napi_get_cb_info(env, info, &count, values.data(), nullptr, nullptr);
    for (napi_value value : values) {
      bool isArray = false;
      napi_is_typedarray(env, value, &isArray);
      if (isArray) napi_create_reference(env, value, 1, &job->arguments.emplace_back());
    }
    napi_value promise = nullptr, name;
    if (napi_create_promise(env, &job->promise, &promise) != napi_ok) return nullptr;
    napi_create_string_utf8(env, "proxfleet", NAPI_AUTO_LENGTH, &name);
    napi_create_async_work(env, nullptr, name, run, settle, job.get(), &job->handle);
    napi_queue_async_work(env, job.release()->handle);
    return promise;
  }

  static void run(napi_env, void* data) {
    Job& job = *static_cast<Job*>(data);
    try {
      if (job.work) job.result = job.work();
    } catch (const std::exception& error) {
      job.failure = error.what();
    }
  }

  static void settle(napi_env env, napi_status, void* data) {
    std::unique_ptr<Job> job(static_cast<Job*>(data));
    napi_value outcome = nullptr, message = nullptr;
    if (job->failure.empty()) {
      napi_create_double(env, job->result, &outcome);
      napi_resolve_deferred(env, job->promise, outcome);
    } else {
      napi_create_string_utf8(env, job->failure.c_str(), NAPI_AUTO_LENGTH, &message);
      napi_create_range_error(env, nullptr, message, &outcome);
      napi_reject_deferred(env, job->promise, outcome);
    }
    for (napi_ref argument : job->arguments) napi_delete_reference(env, argument);
    napi_delete_async_work(env, job->handle);
  }
};
