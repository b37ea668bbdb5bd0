*a2run* emulates the Apple-1 and the Apple II family, down to the cassette port, on a terminal or
from a script.
