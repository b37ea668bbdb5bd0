/* Reads a record, and if it cannot be trusted, checks that it is one record and no more: not a flaw
 * in a header, and not a reading that ran on through a gap into music or another record. */
#ifndef WF_TAPE_OVERRUN_H
#define WF_TAPE_OVERRUN_H

#include "tape/attempts.h"

wf_outcome wf_read_one_record(wf_bench *bench, const wf_lead *lead, wf_record *record);

#endif
