import json

import engine


def test_a_study_survives_json():
    sites = engine.Sites(existing=["a,b", "a,b"], costs={"7": 0.1}, substations={"7": "Nord"}, channel_cost=2)
    study = engine.Study(contingency="pmu", budget=2.5, sites=sites, workers=1)
    assert engine.study_from_dict(json.loads(json.dumps(engine.study_to_dict(study)))) == study


def test_what_is_left_out_takes_its_default():
    assert engine.study_from_dict({"sites": {}}) == engine.study_from_dict({}) == engine.Study()
