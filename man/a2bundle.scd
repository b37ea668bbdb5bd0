*a2bundle* keeps a tape's recordings, the programs read from them and your notes together in one
zip file. The zip holds a BagIt bag, so it can be checked and unpacked without Windfall.
