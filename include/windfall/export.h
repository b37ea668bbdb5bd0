/* What marks a function as part of libwindfall's public interface. */
#ifndef WINDFALL_EXPORT_H
#define WINDFALL_EXPORT_H

#ifdef __cplusplus
#define WF_API extern "C" __attribute__((visibility("default")))
#else
#define WF_API __attribute__((visibility("default")))
#endif

#endif
