/* What BASIC's tape layouts say about the record to come, for the decoder to weigh readings by. */
#ifndef WF_PROGRAM_ADVISOR_H
#define WF_PROGRAM_ADVISOR_H

#include "tape/decoder.h"

extern const wf_tape_advisor wf_program_advisor;

#endif
