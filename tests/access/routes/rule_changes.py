from tests.access.table import MEMBERS, Route

ROUTES = [Route("qc:rule-changes", MEMBERS), Route("qc:api-rule-changes", MEMBERS)]
