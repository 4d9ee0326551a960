// Writes to standard error from a thread of its own. O_NONBLOCK can't do this, since the flag is shared
// with every other program on that terminal or pipe. system.ts documents each call.
#include <poll.h>
#include <signal.h>
#include <unistd.h>

#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>

#include "system.h"

namespace {

using Info = const Napi::CallbackInfo&;

class LogWriter {
 public:
  // One for all threads. It is never destroyed, because its own may be in a write when the process ends.
  static LogWriter& get() {
    static auto* writer = new LogWriter;
    return *writer;
  }

  void start() {
    const std::lock_guard lock(mutex_);
    try {
      if (!started_) std::thread([this] { work(); }).detach();
      started_ = true;
    } catch (const std::system_error&) {
      // The lines wait for the next attempt.
    }
  }

  // Once it is full, all is dropped until it is empty, so that the gap is in one place.
  void add(std::string line, size_t mostBytes, std::string notice) {
    start();
    const std::lock_guard lock(mutex_);
    if (dropped_ > 0 || bytes_ + line.size() > mostBytes) {
      dropped_++;
      notice_ = std::move(notice);
    } else {
      push(std::move(line));
    }
    changed_.notify_all();
  }

  void drain(std::chrono::milliseconds patience) {
    std::unique_lock lock(mutex_);
    const auto isIdle = [this] { return bytes_ == 0 && dropped_ == 0; };
    for (size_t before = bytes_; !changed_.wait_for(lock, patience, isIdle) && bytes_ < before;)
      before = bytes_;
  }

 private:
  void push(std::string line) {
    bytes_ += line.size();
    lines_.push_back(std::move(line));
  }

  [[noreturn]] void work() {
    // With SIGTTOU blocked, a terminal's `tostop` doesn't stop the whole process.
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, nullptr);
    std::unique_lock lock(mutex_);
    for (;;) {
      changed_.wait(lock, [this] { return !lines_.empty() || dropped_ > 0; });
      if (lines_.empty()) push(notice_ + std::to_string(std::exchange(dropped_, 0)) + '\n');
      const std::string line = std::move(lines_.front());
      lines_.pop_front();
      lock.unlock();
      writeAll(line);
      lock.lock();
      bytes_ -= line.size();
      changed_.notify_all();
    }
  }

  static void writeAll(const std::string& line) {
    pollfd room{STDERR_FILENO, POLLOUT, 0};
    for (size_t at = 0; at < line.size();) {
      const ssize_t count = write(STDERR_FILENO, line.data() + at, line.size() - at);
      if (count > 0) {
        at += count;
      } else if (count == 0 || errno != EAGAIN || poll(&room, 1, -1) < 0) {
        return;
      }
    }
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::string> lines_;
  size_t bytes_ = 0;  // The line that is being written counts too.
  size_t dropped_ = 0;
  std::string notice_;
  bool started_ = false;
};

void queueLog(Info info) { LogWriter::get().add(textOf(info[0]), intArgument(info, 1), textOf(info[2])); }

void startLog(Info) { LogWriter::get().start(); }

void drainLog(Info info) { LogWriter::get().drain(std::chrono::milliseconds(intArgument(info, 0))); }

}  // namespace

void exportLogWriter(Napi::Env env, Napi::Object exports) {
  exports.Set("queueLog", Napi::Function::New<queueLog>(env));
  exports.Set("startLog", Napi::Function::New<startLog>(env));
  exports.Set("drainLog", Napi::Function::New<drainLog>(env));
}
