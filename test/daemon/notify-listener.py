# Binds a datagram socket as a service manager does, and prints each message on a line. Node has no such sockets.
import socket
import sys

listener = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
listener.bind(sys.argv[1].replace("@", "\0", 1))
print("listening", flush=True)
while True:
    print(listener.recv(4096).decode().replace("\n", ";"), flush=True)
