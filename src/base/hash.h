/* Digests of bytes in memory; the SHAs as lower-case hex. */
#ifndef WF_BASE_HASH_H
#define WF_BASE_HASH_H

#include "base/buffer.h"

enum { WF_SHA1_HEX_SIZE = 41, WF_SHA256_HEX_SIZE = 65 };

uint32_t wf_crc32(wf_bytes bytes);
void wf_sha1_hex(wf_bytes bytes, char hex[WF_SHA1_HEX_SIZE]);
void wf_sha256_hex(wf_bytes bytes, char hex[WF_SHA256_HEX_SIZE]);
/* `hex` needs room for two digits a byte and the closing zero. */
void wf_hex(wf_bytes bytes, char *hex);

#endif
