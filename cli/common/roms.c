#include "common/roms.h"

#include "common/options.h"

bool cli_rom_request(const cli_args *args, cli_rom_paths *storage, wf_rom_request *request,
                     wf_error *error)
{
    request->paths = storage->paths;
    request->path_count = 0;
    for (const char *path; (path = cli_value_at(args, "rom", request->path_count));) {
        if (request->path_count == CLI_MAX_ROM_PATHS) {
            return wf_fail(error, WF_ERROR_LIMIT,
                           "--rom may be given %d times; put the files in a folder and name that",
                           CLI_MAX_ROM_PATHS);
        }
        storage->paths[request->path_count++] = path;
    }
    return true;
}
