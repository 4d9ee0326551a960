// An XSMP client that prints each message as a line, and sends one for each byte that it reads. xsmp.ts
// documents both. It is a process of its own because libSM blocks, exits at an I/O error, and takes its
// cookie from the environment.
#include <X11/SM/SMlib.h>
#include <poll.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <iterator>
#include <string>

namespace {

// A session manager that stops in the middle of an exchange must not keep this process for ever.
constexpr unsigned kPatienceSeconds = 60;

void say(SmcConn, SmPointer line) { dprintf(STDOUT_FILENO, "%s\n", static_cast<const char*>(line)); }
char* text(const char* constant) { return const_cast<char*>(constant); }

void saveYourself(SmcConn, SmPointer, int, Bool shutdown, int interactStyle, Bool) {
  dprintf(STDOUT_FILENO, "SaveYourself %d %d\n", shutdown != 0, interactStyle);
}

void setProperty(SmcConn connection, const char* name, const char* type, std::string bytes) {
  SmPropValue value{static_cast<int>(bytes.size()), bytes.data()};
  SmProp property{text(name), text(type), 1, &value}, *list = &property;
  SmcSetProperties(connection, 1, &list);
}

void send(SmcConn connection, char order) {
  if (order == 'r') SmcInteractRequest(connection, SmDialogNormal, say, text("Interact"));
  if (order == 'i' || order == 'c') SmcInteractDone(connection, order == 'c');
  if (order == 'd') SmcSaveYourselfDone(connection, True);
}

}  // namespace

// xsmp PROGRAM USER
int main(int count, char** arguments) {
  if (count != 3) return 2;
  SmcCallbacks callbacks{{saveYourself, nullptr},
                         {say, text("Die")},
                         {say, text("SaveComplete")},
                         {say, text("ShutdownCancelled")}};
  const auto all =
      SmcSaveYourselfProcMask | SmcDieProcMask | SmcSaveCompleteProcMask | SmcShutdownCancelledProcMask;
  char *id, problem[256] = "";
  alarm(kPatienceSeconds);
  const SmcConn connection = SmcOpenConnection(nullptr, nullptr, SmProtoMajor, SmProtoMinor, all, &callbacks,
                                               nullptr, &id, sizeof problem, problem);
  if (!connection) return std::fputs(problem, stderr), 1;
  std::free(id);
  setProperty(connection, SmProgram, SmARRAY8, arguments[1]);
  setProperty(connection, SmUserID, SmARRAY8, arguments[2]);
  for (const char* name : {SmRestartCommand, SmCloneCommand})
    setProperty(connection, name, SmLISTofARRAY8, arguments[1]);
  setProperty(connection, SmRestartStyleHint, SmCARD8, {SmRestartNever});

  const IceConn ice = SmcGetIceConnection(connection);
  pollfd sources[] = {{STDIN_FILENO, POLLIN, 0}, {IceConnectionNumber(ice), POLLIN, 0}};
  for (char order;;) {
    alarm(0);
    if (poll(sources, std::size(sources), -1) < 0) continue;
    alarm(kPatienceSeconds);
    if (!sources[0].revents) {
      if (IceProcessMessages(ice, nullptr, nullptr) != IceProcessMessagesSuccess) return 1;
    } else if (read(STDIN_FILENO, &order, 1) == 1) {
      send(connection, order);
    } else {
      SmcCloseConnection(connection, 0, nullptr);
      return 0;
    }
  }
}
