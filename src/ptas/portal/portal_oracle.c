#include "ptas/portal/portal_oracle.h"

#include "ptas/portal/portal_search.h"

bool kmst_portal(const KmstQuery *query, Budget *budget, KmstAnswer *answer) {
    answer->lower_bound = kmst_has_weight(query) ? query->lower_bound : INFINITY;
    if (isinf(answer->lower_bound) || kmst_may_give_up(query, budget))
        return true;
    bool rooted = false;
    for (int site = 0; site < query->space->site_count; site++)
        rooted |= query->required[site];
    PortalSearch search;
    bool ok = portal_search_start(&search, query, budget, answer) &&
              (rooted ? search_from_root(&search, budget) : search_any_root(&search, budget));
    answer->found = search.best.found;
    answer->site = search.best.site;
    answer->lower_bound = fmin(answer->lower_bound, search.best.cost);
    SWAP(LinkList, answer->tree, search.best.links);
    portal_search_free(&search);
    return ok && !answer->report.failed;
}
