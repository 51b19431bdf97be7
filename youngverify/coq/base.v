(** * Base
    Vectors, signs, sums and the general tactics. Nothing here speaks of h. *)

(** ** Vectors *)

Ltac coordinates := apply functional_extensionality; intro; unfold vadd, vsub, vopp, scale, origin.

Lemma dot_comm {n} (u v : vec n) : dot u v = dot v u.
Proof. unfold dot. f_equal. coordinates. ring. Qed.
Lemma dot_add_l {n} (u v w : vec n) : dot (u + v) w = dot u w + dot v w.
Proof. unfold dot, vadd. induction n; simpl; [|rewrite IHn]; ring. Qed.
Lemma dot_scale_l {n} c (u w : vec n) : dot (c * u) w = c * dot u w.
Proof. unfold dot, scale. induction n; simpl; [|rewrite IHn]; ring. Qed.
Lemma dot_sub_l {n} (u v w : vec n) : dot (u - v) w = dot u w - dot v w.
Proof. unfold dot, vsub. induction n; simpl; [|rewrite IHn]; ring. Qed.
Lemma dot_opp_l {n} (u w : vec n) : dot (- u) w = - dot u w.
Proof. unfold dot, vopp. induction n; simpl; [|rewrite IHn]; ring. Qed.
Lemma dot_origin_l {n} (w : vec n) : dot 0 w = 0.
Proof. unfold dot, origin. induction n; simpl; [|rewrite IHn]; ring. Qed.
Lemma dot_add_r {n} (u v w : vec n) : dot w (u + v) = dot w u + dot w v.
Proof. rewrite !(dot_comm w). apply dot_add_l. Qed.
Lemma dot_scale_r {n} c (u w : vec n) : dot w (c * u) = c * dot w u.
Proof. rewrite !(dot_comm w). apply dot_scale_l. Qed.
Lemma dot_sub_r {n} (u v w : vec n) : dot w (u - v) = dot w u - dot w v.
Proof. rewrite !(dot_comm w). apply dot_sub_l. Qed.
Lemma dot_opp_r {n} (u w : vec n) : dot w (- u) = - dot w u.
Proof. rewrite !(dot_comm w). apply dot_opp_l. Qed.
Lemma dot_origin_r {n} (w : vec n) : dot w 0 = 0.
Proof. rewrite dot_comm. apply dot_origin_l. Qed.

Ltac bilinear := repeat match goal with
  | |- context [dot (?u + ?v) ?w] => rewrite (dot_add_l u v w)
  | |- context [dot (?u - ?v) ?w] => rewrite (dot_sub_l u v w)
  | |- context [dot (?c * ?u) ?w] => rewrite (dot_scale_l c u w)
  | |- context [dot (- ?u) ?w] => rewrite (dot_opp_l u w)
  | |- context [dot 0 ?w] => rewrite (dot_origin_l w)
  | |- context [dot ?w (?u + ?v)] => rewrite (dot_add_r u v w)
  | |- context [dot ?w (?u - ?v)] => rewrite (dot_sub_r u v w)
  | |- context [dot ?w (?c * ?u)] => rewrite (dot_scale_r c u w)
  | |- context [dot ?w (- ?u)] => rewrite (dot_opp_r u w)
  | |- context [dot ?w 0] => rewrite (dot_origin_r w)
  end.

Lemma total_nonneg {n} (u : Fin.t n -> R) : (forall i, 0 <= u i) -> 0 <= total u.
Proof.
  induction n; intro H; simpl; [lra|]. generalize (H Fin.F1) (IHn _ (fun i => H (Fin.FS i))). lra.
Qed.
Lemma total_above {n} (u : Fin.t n -> R) i : (forall i, 0 <= u i) -> u i <= total u.
Proof.
  induction i; intro H; simpl.
  - generalize (total_nonneg _ (fun i => H (Fin.FS i))). lra.
  - generalize (H Fin.F1) (IHi _ (fun i => H (Fin.FS i))). lra.
Qed.

Lemma probe_equal {n} (u v : vec n) : (forall w, dot (u - v) w = 0) -> u = v.
Proof.
  intro H. apply functional_extensionality. intro i. specialize (H (u - v)%V).
  pose proof (total_above (fun i => (u i - v i) * (u i - v i)) i (fun i => Rle_0_sqr _)) as Square.
  unfold dot, vsub in H. cbv beta in Square. nra.
Qed.
Lemma multiple {n} c (u v : vec n) {a b : vec n} : a = b -> (u - v = c * (a - b))%V -> u = v.
Proof. intros -> H. apply probe_equal. intro. rewrite H. bilinear. ring. Qed.
Lemma no_step {n} (x d : vec n) : (x + 0 * d)%V = x.
Proof. coordinates. ring. Qed.

(** ** Signs: [has s x] says that x is negative, zero or positive only where s allows it *)

Inductive sign := Sign (negative zero positive : bool).
Definition is_void := Sign false false false.
Definition is_neg := Sign true false false.
Definition is_zero := Sign false true false.
Definition is_pos := Sign false false true.
Definition is_nonpos := Sign true true false.
Definition is_nonzero := Sign true false true.
Definition is_nonneg := Sign false true true.
Definition is_any := Sign true true true.

Definition has (s : sign) (x : R) : Prop :=
  let (a, b, c) := s in (if a then x < 0 else False) \/ (if b then x = 0 else False) \/ (if c then 0 < x else False).

Section Signs.
Local Open Scope bool_scope.
(* The same as Sign, but it evaluates each part once, which keeps long sums quick. *)
Definition signed (a b c : bool) :=
  if a then if b then if c then is_any else is_nonpos else if c then is_nonzero else is_neg
  else if b then if c then is_nonneg else is_zero else if c then is_pos else is_void.
Definition sign_both (s t : sign) := let (a, b, c) := s in let (d, e, f) := t in signed (a && d) (b && e) (c && f).
Definition sign_not (s : sign) := let (a, b, c) := s in Sign (negb a) (negb b) (negb c).
Definition sign_add (s t : sign) := let (a, b, c) := s in let (d, e, f) := t in
  let mixed := a && f || c && d in
  signed (mixed || a && (d || e) || b && d) (mixed || b && e) (mixed || c && (e || f) || b && f).
Definition sign_mul (s t : sign) := let (a, b, c) := s in let (d, e, f) := t in
  signed (a && f || c && d) (b && (d || e || f) || e && (a || c)) (a && d || c && f).
Definition sign_pow (s : sign) (m : nat) := let (a, b, c) := s in if Nat.even m then Sign false b (a || c) else s.
Definition sign_power (s : sign) := let (a, b, _) := s in Sign a b true.
Definition sign_of (z : Z) := match z with Z0 => is_zero | Zpos _ => is_pos | Zneg _ => is_neg end.
End Signs.

Ltac by_sign H := destruct H as [H|[H|H]];
  match type of H with if ?b then _ else _ => destruct b; [|destruct H] end.
Ltac all_signs := repeat match goal with b : bool |- _ => destruct b end; simpl;
  first [left; assumption | right; left; assumption | right; right; assumption].

Lemma has_any x : has is_any x.
Proof. simpl. lra. Qed.
Lemma has_void {x} : has is_void x -> False.
Proof. simpl. tauto. Qed.
Lemma has_same {s x y} : has s x -> y = x -> has s y.
Proof. intros H ->. exact H. Qed.
Lemma has_both {s t x} : has s x -> has t x -> has (sign_both s t) x.
Proof. destruct s, t. intros H K. by_sign H; by_sign K; try (exfalso; lra); all_signs. Qed.
Lemma has_weaker t {s x} : has s x -> sign_both s t = s -> has t x.
Proof. intros H E. rewrite <- E in H. destruct s as [[] [] []], t as [[] [] []]; simpl in *; tauto. Qed.
Lemma has_or_not s x : has s x \/ has (sign_not s) x.
Proof. pose proof (has_any x). destruct s as [[] [] []]; simpl in *; tauto. Qed.
Lemma has_add {s t x y} : has s x -> has t y -> has (sign_add s t) (x + y).
Proof.
  destruct s, t. intros H K. pose proof (has_any (x + y)) as [L|[L|L]]; by_sign H; by_sign K;
    try (exfalso; lra); all_signs.
Qed.
Lemma has_mul {s t x y} : has s x -> has t y -> has (sign_mul s t) (x * y).
Proof.
  destruct s, t. intros H K. pose proof (has_any (x * y)) as [L|[L|L]]; by_sign H; by_sign K;
    try (exfalso; nra); all_signs.
Qed.
Lemma has_inv {s x} : has s x -> has s (/ x).
Proof.
  destruct s. intro H. by_sign H;
    [left; apply Rinv_lt_0_compat, H|right; left; rewrite H; apply Rinv_0|right; right; apply Rinv_0_lt_compat, H].
Qed.
Lemma has_reciprocal {s y} x : has s y -> x * y = 1 -> has s x.
Proof. intros H E. apply (has_same (has_inv H)). assert (y <> 0) by nra. field_simplify_eq; assumption. Qed.
Lemma has_whole z : has (sign_of z) (IZR z).
Proof. destruct z; simpl; [right; left|right; right; apply IZR_lt|left; apply IZR_lt]; reflexivity. Qed.
Lemma has_fraction a b : has (sign_mul (sign_of a) (sign_of b)) (IZR a / IZR b).
Proof. exact (has_mul (has_whole a) (has_inv (has_whole b))). Qed.
Lemma has_pow m {s x} : has s x -> has (sign_pow s (Datatypes.S m)) (x ^ Datatypes.S m).
Proof.
  destruct s. unfold sign_pow. intro H. by_sign H.
  - assert (K : forall m, if Nat.even m then 0 < x ^ m else x ^ m < 0).
    { intro l. induction l; [simpl; lra|]. rewrite Nat.even_succ, <- Nat.negb_even. destruct (Nat.even l); simpl; nra. }
    specialize (K (Datatypes.S m)). destruct (Nat.even _); all_signs.
  - assert (x ^ Datatypes.S m = 0) by (rewrite H; simpl; ring). destruct (Nat.even _); all_signs.
  - pose proof (pow_lt x (Datatypes.S m) H). destruct (Nat.even _); all_signs.
Qed.
Lemma has_power {s x k y} : has s x -> x ** k = y -> has (sign_power s) y.
Proof.
  destruct s. intros H <-. by_sign H.
  - pose proof (powerRZ_NOR x k). simpl. lra.
  - subst x. destruct k; simpl; rewrite ?pow_i, ?Rinv_0 by apply Pos2Nat.is_pos; lra.
  - right; right. apply powerRZ_lt, H.
Qed.
Lemma has_factor {x} p rest : has is_nonzero x -> x = p * rest -> has is_nonzero p.
Proof. simpl. intros H ->. destruct (Req_dec p 0) as [->|]; lra. Qed.
Lemma has_opposite {x} : has is_zero x -> has is_zero (- x).
Proof. simpl. lra. Qed.
Lemma without_term {n c} (v : vec n) {a b : vec n} : has is_zero c -> a = b -> (a - c * v)%V = b.
Proof. simpl. intros H ->. coordinates. replace c with 0 by lra. ring. Qed.
Lemma has_between {x y} : has is_nonneg x -> has is_nonneg y -> y = - x -> has is_zero x.
Proof. simpl. lra. Qed.

Lemma from_le {a b} : a <= b -> has is_nonneg (b - a). Proof. simpl. lra. Qed.
Lemma from_ge {a b} : a >= b -> has is_nonneg (a - b). Proof. simpl. lra. Qed.
Lemma from_lt {a b} : a < b -> has is_pos (b - a). Proof. simpl. lra. Qed.
Lemma from_gt {a b} : a > b -> has is_pos (a - b). Proof. simpl. lra. Qed.
Lemma from_eq {a b} : a = b -> has is_zero (a - b). Proof. simpl. lra. Qed.
Lemma from_ne {a b} : a <> b -> has is_nonzero (a - b). Proof. simpl. lra. Qed.
Lemma to_le {a b} : has is_nonneg (b - a) -> a <= b. Proof. simpl. lra. Qed.
Lemma to_ge {a b} : has is_nonneg (a - b) -> a >= b. Proof. simpl. lra. Qed.
Lemma to_lt {a b} : has is_pos (b - a) -> a < b. Proof. simpl. lra. Qed.
Lemma to_gt {a b} : has is_pos (a - b) -> a > b. Proof. simpl. lra. Qed.
Lemma to_eq {a b} : has is_zero (a - b) -> a = b. Proof. simpl. lra. Qed.
Lemma to_ne {a b} : has is_nonzero (a - b) -> a <> b. Proof. simpl. lra. Qed.
Lemma to_divisor {a} : has is_nonzero a -> a <> 0. Proof. simpl. lra. Qed.

(** ** Steps, sums and powers *)

Lemma by_induction first (Q : Z -> Prop) :
  (forall j, (first <= j)%Z -> (forall i, (first <= i < j)%Z -> Q i) -> Q j) -> forall j, (first <= j)%Z -> Q j.
Proof. intro H. apply Zlt_lower_bound_ind. auto. Qed.
Lemma step_least (least k : Z) : (least <= k)%Z -> has is_nonneg (IZR k - IZR least).
Proof. intro H. apply from_le, IZR_le, H. Qed.
Lemma step_positive (k : Z) : (0 < k)%Z -> has is_pos (IZR k - 0).
Proof. intro H. apply from_lt, IZR_lt, H. Qed.
Lemma step_plus (j k c : Z) : j = (k + c)%Z -> IZR j = IZR k + IZR c.
Proof. intros ->. apply plus_IZR. Qed.
Lemma named {T} (x : T) : exists y, x = y.
Proof. eauto. Qed.

Lemma chosen {T} {P : T -> Prop} {Q : Prop} : (exists v, P v) -> (forall v, P v -> Q) -> Q.
Proof. intros [v H] K. exact (K v H). Qed.

Lemma sum_empty a b t : (b <= a)%Z -> sum a b t = 0.
Proof. intro. unfold sum. replace (Z.to_nat (b - a)) with O by lia. reflexivity. Qed.
Lemma sum_next a b c t : (a <= b /\ c = b + 1)%Z -> sum a c t = sum a b t + t b.
Proof.
  intro. unfold sum. replace (Z.to_nat (c - a)) with (Datatypes.S (Z.to_nat (b - a))) by lia.
  simpl. do 2 f_equal. lia.
Qed.
Lemma sum_back a b c t : (a <= b /\ c = b + 1)%Z -> sum a b t = sum a c t - t b.
Proof. intro H. rewrite (sum_next a b c t H). ring. Qed.
Lemma vsum_empty {n} a b (t : Z -> vec n) : (b <= a)%Z -> vsum a b t = 0%V.
Proof. intro H. coordinates. apply sum_empty, H. Qed.
Lemma vsum_next {n} a b c (t : Z -> vec n) : (a <= b /\ c = b + 1)%Z -> vsum a c t = (vsum a b t + t b)%V.
Proof. intro H. coordinates. exact (sum_next a b c _ H). Qed.
Lemma vsum_back {n} a b c (t : Z -> vec n) : (a <= b /\ c = b + 1)%Z -> vsum a b t = (vsum a c t - t b)%V.
Proof. intro H. coordinates. exact (sum_back a b c _ H). Qed.

Lemma inverse_is {d r} e : d = e -> / e = r -> / d = r.
Proof. intros ->. trivial. Qed.
Lemma power_is {b r} e m p : b = e -> e ** m = p -> p = r -> b ** m = r.
Proof. intros -> ->. trivial. Qed.
Lemma power_splits {b k p} (a c m : Z) :
  b ** k = p -> m = (a * k + c)%Z -> b <> 0 \/ (0 <= a /\ 0 <= k /\ 0 <= c)%Z -> b ** m = p ** a * b ** c.
Proof.
  intros <- -> [H|(Ha & Hk & Hc)].
  - rewrite powerRZ_add by exact H. f_equal. pose proof (powerRZ_NOR b k H) as K.
    induction a using Z.peano_ind; [reflexivity| |].
    + unfold Z.succ. rewrite Z.mul_add_distr_r, Z.mul_1_l, !powerRZ_add, IHa by assumption. simpl. ring.
    + apply (Rmult_eq_reg_r (b ** k)); [|exact K]. rewrite <- powerRZ_add by exact H.
      replace (Z.pred a * k + k)%Z with (a * k)%Z by lia. rewrite IHa. replace a with (Z.pred a + 1)%Z at 1 by lia.
      rewrite powerRZ_add by exact K. simpl. ring.
  - rewrite <- (Z2Nat.id a Ha), <- (Z2Nat.id k Hk), <- (Z2Nat.id c Hc), Z.mul_comm.
    rewrite <- Nat2Z.inj_mul, <- Nat2Z.inj_add, <- !pow_powerRZ, pow_add, pow_mult. reflexivity.
Qed.

(** ** Derivatives *)

Lemma slope_below g l c delta :
  derivable_pt_lim g 0 l -> 0 < delta -> (forall t, 0 < t < delta -> g t - g 0 <= t * c) -> l <= c.
Proof.
  intros Hg Hd H. apply Rnot_lt_le. intro K. destruct (Hg (l - c)) as [[e He] Close]; [lra|].
  pose proof (Rmin_l e delta). pose proof (Rmin_r e delta). pose proof (Rmin_pos e delta He Hd).
  set (t := Rmin e delta / 2). assert (0 < t < delta /\ t < e) as [Ht Hte] by (unfold t; lra).
  specialize (Close t). simpl in Close. rewrite Rplus_0_l, (Rabs_right t) in Close by lra.
  apply Rabs_def2 in Close; [|lra..]. specialize (H t Ht).
  assert (g t - g 0 = t * ((g t - g 0) / t)) by (field; lra). nra.
Qed.

(** ** Tactics. None of them searches for a multiplier. *)

Ltac divisors := repeat apply conj; first
  [assumption | match goal with N : _ <> 0 |- _ => clear - N; contradict N; lra end | clear; lra].
Ltac identity := solve [field; divisors].
Ltac collect := solve [clear; lra | identity].
Ltac use E := let K := fresh in pose proof E as K; cbv beta delta [Rdiv] in K |- *; try rewrite K; clear K.
Ltac reindex a b := try replace a with b by (clear; lia).
Ltac instance := exact (fun H => H).
