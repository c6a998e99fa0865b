/* The workloads that build and discard containers: binary trees and a hash table. */
#include "workloads.h"

typedef struct node {
    struct node *left, *right;
} node;

static node *tree_grow(int64_t depth) {
    node *tree = sy_twin_allocated(malloc(sizeof *tree));
    tree->left = depth ? tree_grow(depth - 1) : NULL;
    tree->right = depth ? tree_grow(depth - 1) : NULL;
    return tree;
}

static int64_t tree_count(const node *tree) {
    return tree ? 1 + tree_count(tree->left) + tree_count(tree->right) : 0;
}

static void tree_free(node *tree) {
    if (!tree) return;
    tree_free(tree->left);
    tree_free(tree->right);
    free(tree);
}

double sy_twin_trees(int64_t depth) {
    int64_t total = 0;
    for (int round = 0; round < 200; round++) {
        node *tree = tree_grow(depth);
        total += tree_count(tree);
        tree_free(tree);
    }
    return (double)total;
}

/* A count of zero marks a free slot. */
typedef struct {
    int64_t key, count;
} slot;

/* Linear probing; the capacity is a power of two, and at most half of it is used. */
typedef struct {
    slot *slots;
    size_t capacity, used;
} table;

static table table_new(size_t capacity) {
    return (table){sy_twin_allocated(calloc(capacity, sizeof(slot))), capacity, 0};
}

/* The slot that holds `key`, or the free one where it belongs. */
static slot *table_find(const table *counts, int64_t key) {
    size_t mask = counts->capacity - 1;
    size_t index = ((uint64_t)key * UINT64_C(0x9E3779B97F4A7C15) >> 32) & mask;
    while (counts->slots[index].count && counts->slots[index].key != key)
        index = (index + 1) & mask;
    return &counts->slots[index];
}

static table table_grown(table old) {
    table grown = table_new(2 * old.capacity);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.slots[i].count) *table_find(&grown, old.slots[i].key) = old.slots[i];
    grown.used = old.used;
    free(old.slots);
    return grown;
}

double sy_twin_dict(int64_t n) {
    table counts = table_new(16);
    int64_t state = 1, total = 0;
    for (int64_t i = 0; i < n; i++) {
        int64_t key = sy_twin_random(&state) % 20000;
        slot *found = table_find(&counts, key);
        if (found->count++ > 0) continue;
        found->key = key;
        if (++counts.used > counts.capacity / 2) counts = table_grown(counts);
    }
    for (size_t i = 0; i < counts.capacity; i++)
        total += counts.slots[i].key * counts.slots[i].count * counts.slots[i].count;
    free(counts.slots);
    return (double)total;
}
