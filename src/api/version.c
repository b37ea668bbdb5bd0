#include <windfall/windfall.h>

const char *wf_version(void)
{
    return WF_VERSION;
}
