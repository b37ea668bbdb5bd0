*a2tape* turns recordings of Apple-1 and Apple II cassettes into programs, and programs into audio
that a real machine loads. It finds the machine, channel, speed and polarity by itself. Every record
that it reads has one of four statuses:

*ok*
	Every bit is borne out by the signal as first read, and by the checksum on tapes that have one.

*repaired*
	As sure as *ok*, but it took a less likely reading of some bits, or another copy.

*doubtful*
	It may well be right, and may pass its checksum, but the signal leaves room for a wrong bit.

*bad*
	Certainly wrong or cut short. What could be read is saved anyway, under a name that says so.
