/* A core's registers as names and values, for the panes and for the exports. */
#pragma once

#include "ui/tui/pane/scene.h"

typedef struct {
    const char *name;
    char *value;
    bool changed;
    bool urgent; /* changed, or read by the next instruction */
} Shown;

typedef ARRAY(Shown) ShownList;

/* Those that the function around the core's next instruction names. */
ShownList registers_used(Scene *scene, unsigned core);
void registers_list_free(ShownList *list);
