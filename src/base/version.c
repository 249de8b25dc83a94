#include "gp2p/base.h"

const char *gp2p_version(void) {
    return GP2P_VERSION_TEXT;
}
