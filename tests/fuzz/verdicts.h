/* Reading a studio's takes as `a2tape` does, and holding the result to what was written: a trusted
 * record has the bytes of one that was, and a sound tape gives them all.
 *
 * To study a finding, set $WINDFALL_FUZZ_WAV to a folder. The takes are saved there, and what was
 * written and read is printed.
 */
#ifndef TEST_FUZZ_VERDICTS_H
#define TEST_FUZZ_VERDICTS_H

#include "studio.h"

void require_honest_reading(const studio *session);

#endif
