*a2basic* works on Integer BASIC, Apple-1 BASIC and Applesoft programs, as tokens or as text. It
needs no ROM.
