/* A core's registers as names and values, for the panes and for the exports. */
#pragma once

#include "ui/scene/scene.h"

typedef struct {
    const char *name;
    char *value;
    bool changed;
    bool urgent; /* changed, or read by the next instruction */
} Shown;

typedef ARRAY(Shown) ShownList;

/* An idle core shows what its last thread left. NULL if there is nothing to show. */
const Registers *registers_shown(const Scene *scene, unsigned core);

/* Those that the function around the core's next instruction names. */
ShownList registers_used(Scene *scene, unsigned core);
/* All of the selected core's. Vectors are left out until one is in use. */
ShownList registers_all(const Scene *scene);
void registers_list_free(ShownList *list);
