// gillie verify --deny leak
// expect byte ok
// expect u16 ok
// expect u32 ok
// expect after ok
// expect context_status ok
// expect keys_end ok
// expect keys_status ok
// expect trailer_status ok
// expect is_suite ok
// expect keys_at ok
// expect trailer_at ok
// expect status ok
// expect skip ok
// expect read_number ok
// expect read_field ok
// expect skip_fields ok
// expect read_context ok
// expect read_keys ok
// expect read_trailer ok
// expect parse_header ok
// A parser for the header of a message of the AWS Encryption SDK, in version 1 of its format:
//
//   version (1)  type (1)  suite (2)  message id (16)
//   length of the context (2), and unless that is 0: count (2), then a key and a value for each
//   count of data keys (2), then a provider, its information and the key for each
//   content type (1)  zeros (4)  length of the IV (1)  frame length (4)  IV (12)  tag (16)
//
// Numbers are big-endian, and a *field* is two bytes of length and then that many bytes. Nothing is
// copied: the header says where each part starts, and `read_field` walks the pairs and the keys.
#include <stddef.h>
#include <stdint.h>

enum status { OK, TRUNCATED, BAD_VERSION, BAD_TYPE, BAD_SUITE, BAD_CONTEXT, NO_KEYS,
              BAD_CONTENT_TYPE, BAD_RESERVED, BAD_IV_LENGTH, BAD_FRAME_LENGTH };
enum { ID_SIZE = 16, IV_SIZE = 12, TAG_SIZE = 16, FRAMED = 2, NOT_FRAMED = 1 };

struct cursor { const uint8_t *data; size_t at, end; };
struct list { size_t count, start; };
struct trailer { size_t content_type, frame_length, iv, tag; };
struct header { size_t suite, id; struct list context, keys; struct trailer trailer; size_t size; };

/*@ pure function byte(bs : List, at : Int) { 0 <= at && at < len(bs) ? bs[at] : 0 }
    pure function u16(bs : List, at : Int) { 256 * byte(bs, at) + byte(bs, at + 1) }
    pure function u32(bs : List, at : Int) { 65536 * u16(bs, at) + u16(bs, at + 2) }

    // Where n fields from `at` on are over, or -1 if they do not fit before `end`.
    pure function after(bs : List, at : Int, n : Int, end : Int) variant: n {
      n <= 0 ? at : end < at + 2 || end < at + 2 + u16(bs, at) ? -1 : after(bs, at + 2 + u16(bs, at), n - 1, end)
    }

    pure function context_status(bs : List, at : Int) {
      len(bs) < at + 2 || len(bs) < at + 2 + u16(bs, at) ? TRUNCATED :
      u16(bs, at) == 0 ? OK :
      u16(bs, at) < 2 || u16(bs, at + 2) == 0 ||
      after(bs, at + 4, 2 * u16(bs, at + 2), at + 2 + u16(bs, at)) != at + 2 + u16(bs, at) ? BAD_CONTEXT : OK
    }
    pure function keys_end(bs : List, at : Int) { after(bs, at + 2, 3 * u16(bs, at), len(bs)) }
    pure function keys_status(bs : List, at : Int) {
      len(bs) < at + 2 ? TRUNCATED : u16(bs, at) == 0 ? NO_KEYS : keys_end(bs, at) == -1 ? TRUNCATED : OK
    }
    pure function trailer_status(bs : List, at : Int) {
      len(bs) < at + 10 ? TRUNCATED :
      byte(bs, at) != FRAMED && byte(bs, at) != NOT_FRAMED ? BAD_CONTENT_TYPE :
      u32(bs, at + 1) != 0 ? BAD_RESERVED :
      byte(bs, at + 5) != IV_SIZE ? BAD_IV_LENGTH :
      (byte(bs, at) == FRAMED) == (u32(bs, at + 6) == 0) ? BAD_FRAME_LENGTH :
      len(bs) < at + 10 + IV_SIZE + TAG_SIZE ? TRUNCATED : OK
    }
    pure function is_suite(id : Int) {
      id == 0x0014 || id == 0x0046 || id == 0x0078 || id == 0x0114 || id == 0x0146 || id == 0x0178 ||
      id == 0x0214 || id == 0x0346 || id == 0x0378
    }
    pure function keys_at(bs : List) { 22 + u16(bs, 20) }
    pure function trailer_at(bs : List) { keys_end(bs, keys_at(bs)) }
    pure function status(bs : List) {
      len(bs) < 20 ? TRUNCATED : byte(bs, 0) != 1 ? BAD_VERSION : byte(bs, 1) != 0x80 ? BAD_TYPE :
      !is_suite(u16(bs, 2)) ? BAD_SUITE :
      context_status(bs, 20) != OK ? context_status(bs, 20) :
      keys_status(bs, keys_at(bs)) != OK ? keys_status(bs, keys_at(bs)) : trailer_status(bs, trailer_at(bs))
    }

    // The cursor may go on to `end`, inside the buffer `data` that holds `bs`.
    pred cursor(c; data, at, end) { c -> struct cursor { data; at; end } * (at <= end) } */

/*@ spec skip(c, n) {
      requires: cursor(c; #data, #at, #end)
      ensures:  (ret == (#at + n <= #end)) * cursor(c; #data, ret ? #at + n : #at, #end)
    } */
static int skip(struct cursor *c, size_t n)
{
    if (c->end - c->at < n)
        return 0;
    c->at += n;
    return 1;
}

/*@ spec read_number(c, width) forall #size {
      requires: cursor(c; #data, #at, #end) * const array(#data, uchar, #size; #bs) * (#end <= #size) *
                (width == 1 || width == 2 || width == 4) * (#at + width <= #end)
      ensures:  cursor(c; #data, #at + width, #end) *
                (ret == (width == 1 ? byte(#bs, #at) : width == 2 ? u16(#bs, #at) : u32(#bs, #at)))
    } */
static size_t read_number(struct cursor *c, size_t width)
{
    const uint8_t *p = c->data + c->at;
    c->at += width;
    if (width == 1)
        return p[0];
    if (width == 2)
        return p[0] << 8 | p[1];
    return (uint32_t)p[0] << 24 | p[1] << 16 | p[2] << 8 | p[3];
}

/*@ spec read_field(c, field) forall #size {
      requires: cursor(c; #data, #at, #end) * const array(#data, uchar, #size; #bs) * (#end <= #size) *
                field -> uninit
      ensures:  (ret == 0) * (#end < #at + 2 || #end < #at + 2 + u16(#bs, #at)) *
                cursor(c; #data, _, #end) * field -> uninit;
                (ret == 1) * (#next == #at + 2 + u16(#bs, #at)) * cursor(c; #data, #next, #end) *
                cursor(field; #data, #at + 2, #next)
    } */
int read_field(struct cursor *c, struct cursor *field)
{
    if (c->end - c->at < 2)
        return 0;
    /*@ with #size: #size */
    size_t length = read_number(c, 2);
    *field = (struct cursor){c->data, c->at, c->at + length};
    return skip(c, length);
}

/*@ spec skip_fields(c, n) forall #size {
      requires: cursor(c; #data, #at, #end) * const array(#data, uchar, #size; #bs) * (#end <= #size)
      ensures:  cursor(c; #data, #next, #end) * (after(#bs, #at, n, #end) == (ret ? #next : -1))
    } */
static int skip_fields(struct cursor *c, size_t n)
{
    /*@ invariant: [[bind #now]] cursor(c; #data, #now, #end) * const array(#data, uchar, #size; #bs) *
                   (after(#bs, #now, left, #end) == after(#bs, #at, n, #end))
        variant: left */
    for (size_t left = n; left > 0; left--) {
        struct cursor field;
        /*@ with #size: #size */
        if (!read_field(c, &field))
            return 0;
    }
    return 1;
}

/*@ spec read_context(c, pairs) {
      requires: cursor(c; #data, #at, #end) * const array(#data, uchar, #end; #bs) * pairs -> uninit
      ensures:  (ret != OK) * (ret == context_status(#bs, #at)) * cursor(c; #data, _, #end) * pairs -> uninit;
                (ret == OK) * (ret == context_status(#bs, #at)) * cursor(c; #data, #at + 2 + u16(#bs, #at), #end) *
                pairs -> struct list { u16(#bs, #at) ? u16(#bs, #at + 2) : 0; #at + min(4, 2 + u16(#bs, #at)) }
    } */
static enum status read_context(struct cursor *c, struct list *pairs)
{
    struct cursor context;
    /*@ with #size: #end */
    if (!read_field(c, &context))
        return TRUNCATED;
    *pairs = (struct list){0, context.at};
    if (context.at == context.end)
        return OK;
    if (context.end - context.at < 2)
        return BAD_CONTEXT;
    /*@ with #size: #end */
    pairs->count = read_number(&context, 2);
    pairs->start = context.at;
    /*@ with #size: #end */
    if (pairs->count == 0 || !skip_fields(&context, 2 * pairs->count) || context.at != context.end)
        return BAD_CONTEXT;
    return OK;
}

/*@ spec read_keys(c, keys) {
      requires: cursor(c; #data, #at, #end) * const array(#data, uchar, #end; #bs) * keys -> uninit
      ensures:  (ret != OK) * (ret == keys_status(#bs, #at)) * cursor(c; #data, _, #end) * keys -> uninit;
                (ret == OK) * (ret == keys_status(#bs, #at)) * cursor(c; #data, keys_end(#bs, #at), #end) *
                keys -> struct list { u16(#bs, #at); #at + 2 }
    } */
static enum status read_keys(struct cursor *c, struct list *keys)
{
    if (c->end - c->at < 2)
        return TRUNCATED;
    /*@ with #size: #end */
    keys->count = read_number(c, 2);
    keys->start = c->at;
    if (keys->count == 0)
        return NO_KEYS;
    /*@ with #size: #end */
    return skip_fields(c, 3 * keys->count) ? OK : TRUNCATED;
}

/*@ spec read_trailer(c, t) {
      requires: cursor(c; #data, #at, #end) * const array(#data, uchar, #end; #bs) * t -> uninit
      ensures:  (ret != OK) * (ret == trailer_status(#bs, #at)) * cursor(c; #data, _, #end) * t -> uninit;
                (ret == OK) * (ret == trailer_status(#bs, #at)) * cursor(c; #data, #at + 38, #end) *
                t -> struct trailer { byte(#bs, #at); u32(#bs, #at + 6); #at + 10; #at + 22 }
    } */
static enum status read_trailer(struct cursor *c, struct trailer *t)
{
    if (c->end - c->at < 10)
        return TRUNCATED;
    /*@ with #size: #end */
    t->content_type = read_number(c, 1);
    if (t->content_type != FRAMED && t->content_type != NOT_FRAMED)
        return BAD_CONTENT_TYPE;
    /*@ with #size: #end */
    if (read_number(c, 4) != 0)
        return BAD_RESERVED;
    /*@ with #size: #end */
    if (read_number(c, 1) != IV_SIZE)
        return BAD_IV_LENGTH;
    /*@ with #size: #end */
    t->frame_length = read_number(c, 4);
    if ((t->content_type == FRAMED) == (t->frame_length == 0))
        return BAD_FRAME_LENGTH;
    t->iv = c->at;
    t->tag = c->at + IV_SIZE;
    return skip(c, IV_SIZE + TAG_SIZE) ? OK : TRUNCATED;
}

static int is_known_suite(size_t id)
{
    return id == 0x0014 || id == 0x0046 || id == 0x0078 || id == 0x0114 || id == 0x0146 || id == 0x0178 ||
           id == 0x0214 || id == 0x0346 || id == 0x0378;
}

/*@ spec parse_header(data, size, h) {
      requires: const array(data, size; #bs) * h -> uninit
      ensures:  (ret != OK) * (ret == status(#bs)) * h -> uninit;
                (ret == OK) * (ret == status(#bs)) * (#keys == keys_at(#bs)) * (#rest == trailer_at(#bs)) *
                h -> struct header {
                  u16(#bs, 2); 4;
                  struct list { u16(#bs, 20) ? u16(#bs, 22) : 0; min(24, #keys) };
                  struct list { u16(#bs, #keys); #keys + 2 };
                  struct trailer { byte(#bs, #rest); u32(#bs, #rest + 6); #rest + 10; #rest + 22 };
                  #rest + 38
                }
    } */
enum status parse_header(const uint8_t *data, size_t size, struct header *h)
{
    struct cursor c = {data, 0, size};
    if (size < 4 + ID_SIZE)
        return TRUNCATED;
    /*@ with #size: size */
    if (read_number(&c, 1) != 1)
        return BAD_VERSION;
    /*@ with #size: size */
    if (read_number(&c, 1) != 0x80)
        return BAD_TYPE;
    /*@ with #size: size */
    h->suite = read_number(&c, 2);
    if (!is_known_suite(h->suite))
        return BAD_SUITE;
    h->id = c.at;
    skip(&c, ID_SIZE);
    enum status status = read_context(&c, &h->context);
    if (status == OK)
        status = read_keys(&c, &h->keys);
    if (status == OK)
        status = read_trailer(&c, &h->trailer);
    h->size = c.at;
    return status;
}
