import gymnasium
import pytest
import torch
from gymnasium.error import InvalidAction, ResetNeeded
from gymnasium.utils.env_checker import check_env
from puzzles import Puzzle
from support import task_of
from torch_geometric.data import Batch

import lightning_sketch as ls


def gripper(*sizes):
    return [task_of("gripper", f"train/train-0{balls}") for balls in sizes]


@pytest.mark.filterwarnings("ignore:.*not having a spec")
def test_it_passes_gymnasiums_check():
    env = ls.SubgoalEnv(gripper(3))
    env.action_space.seed(0)
    check_env(env)


def test_episodes_follow_the_rules_of_the_task(tmp_path):
    endings = set()
    jumps = []

    def reward(jump):
        jumps.append(jump)
        return -jump.cost

    for seed in range(20):
        puzzle = Puzzle(seed, adl=seed % 2 == 0)
        if not puzzle.shortest:
            continue
        env = ls.SubgoalEnv([puzzle.load(tmp_path)], 1, reward, dead_end_reward=-7, max_steps=15)
        env.action_space.seed(seed)
        env.reset(seed=seed)
        state = puzzle.init
        for step in range(1, 16):
            graph, earned, terminated, truncated, info = env.step(env.action_space.sample())
            cost = 0
            for action in jumps[-1].actions:
                price, state = {name: rest for name, *rest in puzzle.successors(state)}[action]
                cost += price
            assert graph in env.observation_space
            assert info["is_success"] == (state.at == puzzle.goal)
            assert earned == pytest.approx(-cost - (7 if info["dead_end"] else 0))
            assert terminated == (info["is_success"] or info["dead_end"])
            assert truncated == (step == 15 and not terminated)
            if terminated:
                break
        endings.add((info["is_success"], info["dead_end"], truncated))
    assert len(endings) == 3


def test_a_dead_end_is_no_cheap_way_out():
    def total(choose):
        env.reset()
        rewards = []
        terminated = False
        while not terminated:
            _, reward, terminated, _, info = env.step(choose())
            rewards.append(reward)
        return sum(rewards), info

    task = task_of("spanner")
    policy = ls.load_policy("spanner_k1")
    env = ls.SubgoalEnv([task], vocabulary=policy.vocabulary)
    hasty, stuck = total(lambda: env.candidates.depth.argmax())
    careful, solved = total(lambda: policy.rank(task, env.state).best)
    assert stuck["dead_end"] and solved["is_success"] and hasty < careful


def test_an_agent_sees_what_a_policy_will():
    policy = ls.load_policy("gripper_k1")
    env = ls.SubgoalEnv(gripper(2, 4), vocabulary=policy.vocabulary)
    start, _ = env.reset(options={"task": 1})
    graph, *_ = env.step(torch.tensor(2))
    assert graph == policy.graph(env.tasks[1], env.state) and graph != start
    batch = Batch.from_data_list([start, graph])
    assert batch["candidate"].ptr.diff()[1] == env.action_space.n


def test_a_seed_fixes_the_tasks_of_the_episodes():
    env = gymnasium.wrappers.RecordEpisodeStatistics(ls.SubgoalEnv(gripper(1, 2, 3)))

    def tasks(seed):
        env.reset(seed=seed)
        return [env.reset()[1]["task"] for _ in range(20)]

    assert tasks(0) == tasks(0) != tasks(1)
    assert set(tasks(0)) == {0, 1, 2}


def test_misuse_is_refused():
    env = ls.SubgoalEnv(gripper(1), max_steps=1)
    with pytest.raises(ResetNeeded):
        env.step(0)
    env.reset()
    for action in -1, env.action_space.n, 0.5:
        with pytest.raises(InvalidAction):
            env.step(action)
    env.step(0)
    with pytest.raises(ResetNeeded):
        env.step(0)
    with pytest.raises(ls.InputError, match="only the option"):
        env.reset(options={"problem": 0})
    with pytest.raises(ls.InputError, match="at least one task"):
        ls.SubgoalEnv([])
    with pytest.raises(ls.InputError, match="spanner"):
        ls.SubgoalEnv([task_of("spanner")], vocabulary=env.vocabulary)
