"""Runs in a terminal, and appends to the file that is its argument what toolkit.py would print."""
import os
import re
import sys
import tty

log = open(sys.argv[1], "a", buffering=1)
tty.setraw(0)
# Mouse reports in the SGR form, and then the title that says that they are on.
os.write(1, b"\x1b[?1000h\x1b[?1006h\x1b]2;current program\x07")
text = ""
while chunk := os.read(0, 4096).decode():
    typed, reports = re.subn(r"\x1b\[<[\d;]+[Mm]", "", chunk)
    text += typed
    print("click" if reports else f"text {text}", file=log)
