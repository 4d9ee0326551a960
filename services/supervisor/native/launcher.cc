// Asks a daemon for orders, and then becomes the user's command, as env(1) does. It decides nothing: command/
// does.
//
//   launcher hold PID                     prints assignments that carry that shell's first environment
//   through its exec launcher run SERVICE DAEMON ARG...    asks the daemon at the socket SERVICE, or if that
//   has no orders starts one
#include <fcntl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>
#include <vector>

namespace {

using Words = std::vector<std::string>;

constexpr char kHeld[] = "HELD_ENVIRONMENT";
constexpr size_t kPartBytes = 1 << 15;  // Escaped, this is within the kernel's limit for one variable.
constexpr int kListenFd = 3;            // sd_listen_fds(3)
constexpr int kOrdersFd = 4;
constexpr timeval kServicePatience{10, 0};

std::string errorHeading = "12to11: ";

[[noreturn]] void fail(const char* action, const char* subject, int status) {
  const char* reason = errno == ENOENT   ? "command not found"
                       : errno == EACCES ? "permission denied"
                                         : std::strerror(errno);
  std::fprintf(stderr, "%scannot %s %s: %s\n", errorHeading.c_str(), action, subject, reason);
  _exit(status);
}

std::string readAndClose(int fd) {
  std::string bytes;
  char block[4096];
  for (ssize_t count; (count = TEMP_FAILURE_RETRY(read(fd, block, sizeof block))) > 0;)
    bytes.append(block, count);
  close(fd);
  return bytes;
}

Words splitAtNuls(const std::string& bytes) {
  Words words;
  for (size_t at = 0, end; (end = bytes.find('\0', at)) != std::string::npos; at = end + 1)
    words.push_back(bytes.substr(at, end - at));
  return words;
}

std::string partName(size_t index) { return kHeld + std::to_string(index); }

// A shell drops the variables whose names it can't parse, and adds its own.
void holdEnvironmentOf(const std::string& pid) {
  const std::string bytes = readAndClose(open(("/proc/" + pid + "/environ").c_str(), O_RDONLY));
  for (size_t at = 0; at < bytes.size(); at++) {
    if (at % kPartBytes == 0) std::printf(" %s=", partName(at / kPartBytes).c_str());
    const unsigned char byte = bytes[at];
    std::printf(std::isalnum(byte) || byte == '/' ? "%c" : "%%%02x", byte);
  }
}

// The held environment, or else the present one.
Words takeEnvironment() {
  std::string bytes;
  unsetenv(kHeld);
  for (size_t index = 0; const char* part = getenv(partName(index).c_str()); index++) {
    for (const char* at = part; *at; at++) {
      const bool isEscape = at[0] == '%' && at[1] && at[2];
      bytes += isEscape ? static_cast<char>(std::strtol(std::string(at + 1, 2).c_str(), nullptr, 16)) : *at;
      if (isEscape) at += 2;
    }
    unsetenv(partName(index).c_str());
  }
  if (!bytes.empty()) return splitAtNuls(bytes);
  Words variables;
  for (char** variable = environ; *variable; variable++) variables.push_back(*variable);
  return variables;
}

void closeFrom(int first) {
#ifdef SYS_close_range
  if (syscall(SYS_close_range, first, ~0U, 0) == 0) return;
#endif
  for (long fd = std::min(sysconf(_SC_OPEN_MAX), 1L << 16); fd >= first; fd--) close(fd);
}

// The daemon is no child of the command's, and has a session of its own, so the terminal's signals miss it.
// Returns the pipe that it sends its orders down.
int startDaemon(char** daemon) {
  const std::string launcher = std::to_string(getpid());
  int ends[2];
  if (pipe(ends) < 0) fail("start", daemon[0], 1);
  const pid_t child = fork();
  if (child < 0) fail("start", daemon[0], 1);
  if (child > 0) {
    close(ends[1]);
    TEMP_FAILURE_RETRY(waitpid(child, nullptr, 0));
    return ends[0];
  }
  setsid();
  const pid_t grandchild = fork();
  if (grandchild < 0) fail("start", daemon[0], 1);
  if (grandchild > 0) _exit(0);
  close(ends[0]);
  dup2(ends[1], kOrdersFd);
  if (ends[1] != kOrdersFd) close(ends[1]);
  if (!getenv("LISTEN_FDS")) close(kListenFd);
  closeFrom(kOrdersFd + 1);
  setenv("LAUNCHER_OF_12TO11", launcher.c_str(), 1);
  execvp(daemon[0], daemon);
  fail("start", daemon[0], 1);
}

// Returns -1 if nothing listens there.
int connectTo(const std::string& path) {
  sockaddr_un address{AF_UNIX, {}};
  path.copy(address.sun_path, sizeof address.sun_path - 1);
  const int fd = socket(AF_UNIX, SOCK_STREAM, 0);
  if (connect(fd, reinterpret_cast<sockaddr*>(&address), sizeof address) == 0) return fd;
  close(fd);
  return -1;
}

// Sends the arguments, an empty word, and the variables, each ended by a NUL. An argument may be empty, so
// each has a mark.
Words askService(const std::string& path, char** arguments, const Words& variables) {
  const int fd = connectTo(path);
  if (fd < 0) return {};
  for (const int option : {SO_RCVTIMEO, SO_SNDTIMEO})
    setsockopt(fd, SOL_SOCKET, option, &kServicePatience, sizeof kServicePatience);
  std::string request;
  for (; *arguments; arguments++) request += '+' + std::string(*arguments) + '\0';
  request += '\0';
  for (const std::string& variable : variables) request += variable + '\0';
  TEMP_FAILURE_RETRY(send(fd, request.data(), request.size(), MSG_NOSIGNAL));
  shutdown(fd, SHUT_WR);
  return splitAtNuls(readAndClose(fd));
}

std::vector<char*> pointersTo(Words& words) {
  std::vector<char*> pointers;
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

[[noreturn]] void run(Words& words, Words& variables) {
  std::vector<char*> command = pointersTo(words), environment = pointersTo(variables);
  environ = environment.data();
  execvp(command[0], command.data());
  fail("run", command[0], errno == ENOENT ? 127 : 126);
}

// Each order is a verb and its object. Returns the exit status, unless it is told to run the command.
int follow(const Words& orders, Words& variables, char** endOfArguments) {
  Words options;
  int optionsAfter = 0;
  for (size_t at = 0; at + 1 < orders.size(); at += 2) {
    const std::string &verb = orders[at], &object = orders[at + 1];
    if (verb == "set" || verb == "unset") {
      const std::string prefix = object.substr(0, object.find('=')) + '=';
      std::erase_if(variables, [&](const std::string& variable) { return variable.starts_with(prefix); });
    }
    if (verb == "set") variables.push_back(object);
    if (verb == "heading") errorHeading = object;
    if (verb == "close") close(std::stoi(object));
    if (verb == "exit") return std::stoi(object);
    if (verb == "connect") variables.push_back("WAYLAND_SOCKET=" + std::to_string(connectTo(object)));
    if (verb == "option") options.push_back(object);
    if (verb == "after") optionsAfter = std::stoi(object);
    if (verb == "run") {
      Words command(endOfArguments - std::stoi(object), endOfArguments);
      command.insert(command.begin() + optionsAfter + 1, options.begin(), options.end());
      run(command, variables);
    }
  }
  return 1;
}

}  // namespace

int main(int count, char** arguments) {
  if (count < 3) return 2;
  if (std::strcmp(arguments[1], "hold") == 0) {
    holdEnvironmentOf(arguments[2]);
    return 0;
  }
  Words variables = takeEnvironment();
  Words orders = askService(arguments[2], arguments + 3, variables);
  if (orders.empty()) orders = splitAtNuls(readAndClose(startDaemon(arguments + 3)));
  return follow(orders, variables, arguments + count);
}
