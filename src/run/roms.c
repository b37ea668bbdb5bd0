#include "run/roms.h"

#include "run/session.h"

bool wf_session_find_roms(const wf_rom_request *request, const wf_program *programs, size_t count,
                          wf_rom_choice *choice, wf_error *error)
{
    wf_model implied = WF_MODEL_UNKNOWN;
    for (size_t i = 0; i < count; i++) {
        implied = programs[i].model != WF_MODEL_UNKNOWN ? programs[i].model : implied;
    }
    wf_rom_request wanted = *request;
    wanted.program = wf_session_kind(programs, count);
    if (wanted.model == WF_MODEL_UNKNOWN && implied == WF_MODEL_APPLE1) {
        wanted.model = implied;
    }
    if (!wf_rom_find(&wanted, choice, error)) {
        return false;
    }
    if (wanted.model == WF_MODEL_UNKNOWN && implied != WF_MODEL_UNKNOWN &&
        choice->model == WF_MODEL_APPLE1) {
        wf_rom_choice_free(choice);
        wanted.model = implied;
        return wf_rom_find(&wanted, choice, error);
    }
    return true;
}

static wf_model model_with_basic(wf_rom_request request, wf_program_kind kind)
{
    wf_rom_choice choice;
    wf_error ignored; /* the search that counts will report it */
    request.program = kind;
    if (!wf_rom_find(&request, &choice, &ignored)) {
        return WF_MODEL_UNKNOWN;
    }
    wf_model model = choice.model;
    wf_rom_choice_free(&choice);
    return model;
}

wf_model wf_session_other_basic(const wf_rom_request *request, wf_program_kind kind)
{
    static const wf_program_kind BASICS[] = {WF_PROGRAM_APPLESOFT, WF_PROGRAM_INTEGER,
                                             WF_PROGRAM_APPLE1_BASIC};
    wf_model model = WF_MODEL_UNKNOWN;
    if (model_with_basic(*request, kind) == WF_MODEL_UNKNOWN) {
        for (size_t i = 0; i < WF_COUNT(BASICS) && model == WF_MODEL_UNKNOWN; i++) {
            model = BASICS[i] == kind ? model : model_with_basic(*request, BASICS[i]);
        }
    }
    return model;
}
