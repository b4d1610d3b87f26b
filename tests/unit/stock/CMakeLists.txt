sawplan_unit_tests()
