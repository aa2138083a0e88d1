#include "solver/job/fields/field.h"

_Static_assert(offsetof(struct draft, job) == 0, "The offsets in a draft serve for a job too.");

bool field_applies(const struct field *field, unsigned traits)
{
    return !field->applies_to || (field->applies_to & traits);
}

static bool is_stored_as_int(const struct field *field)
{
    return field->kind == KIND_CHOICE || field->range->whole;
}

double field_number(const struct field *field, const void *record)
{
    return is_stored_as_int(field) ? FIELD_VALUE(const int, field, record)
                                   : FIELD_VALUE(const double, field, record);
}

void field_set_number(const struct field *field, void *record, double value)
{
    if (is_stored_as_int(field))
        FIELD_VALUE(int, field, record) = (int)value;
    else
        FIELD_VALUE(double, field, record) = value;
}

static void visit_members(const struct field *fields, const char *group, field_visitor *visit,
                          void *user)
{
    for (const struct field *field = fields; field->key; field++)
        if (field->kind == KIND_GROUP)
            visit_members(field->members, field->key, visit, user);
        else if (field->offset < sizeof(struct job))
            visit(field, group, user);
}

void fields_visit(const struct field *fields, field_visitor *visit, void *user)
{
    visit_members(fields, NULL, visit, user);
}
