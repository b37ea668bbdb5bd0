*a2tape* turns recordings of Apple-1 and Apple II cassettes into programs, and programs into audio
that a real machine loads. It finds the machine, channel, speed and polarity by itself. Every record
that it reads has one of four statuses:

*ok*
	The signal supports every bit, and the checksum agrees if there is one.

*repaired*
	A second-best reading or another copy was needed, and the evidence is as strong as for *ok*.

*doubtful*
	Plausible, but an error cannot be ruled out, even if the checksum agrees.

*bad*
	Known to be wrong or incomplete. The best reading is still saved, and marked in its name.
