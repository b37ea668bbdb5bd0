*a2rom* works on dumps of Apple-1 and Apple II ROMs. It recognises chips by their content, so their
names and order do not matter. A dump may be an image, a single chip, a folder or a zip. Windfall
holds hashes of Apple's ROMs and none of their bytes.
